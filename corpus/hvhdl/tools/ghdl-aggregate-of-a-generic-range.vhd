-- GHDL 2.0 finds this aggregate out of bounds.
entity top is
  generic (n : natural := 0);
  port (y : out boolean);
end;

architecture rtl of top is
  type flags is array (natural range <>) of boolean;
  constant c : flags(1 downto 0) := (others => true);
  signal s : flags(1 to 3) := (1 | 2 => c = (n + 1 downto 0 => true), others => true);
begin
end;
