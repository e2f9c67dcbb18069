-- In VHDL these could be bits or characters.
entity top is
  port (y : out boolean);
end;

architecture rtl of top is
begin
  y <= '1' = '1';
end;
