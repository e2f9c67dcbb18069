-- In GHDL 2.0 a signal that is the actual of one element of an input loses the initial value that
-- an output gives it.
entity inner is
  port (d : in bit_vector(0 to 1) := "00"; y : out bit := '1');
end;

architecture rtl of inner is
begin
end;

entity top is
end;

architecture rtl of top is
  signal s : bit;
begin
  u : entity work.inner port map (y => s);
  v : entity work.inner port map (d(0) => s, d(1) => '0');
end;
