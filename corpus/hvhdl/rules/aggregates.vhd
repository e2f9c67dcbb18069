-- Aggregates are written from left to right, and results are in ascending order of index.
entity top is
  port (
    a : in bit;
    down : out bit_vector(3 downto 0);
    up, filled, masked : out bit_vector(0 to 3)
  );
end entity top;

architecture rtl of top is
  constant mask : bit_vector(0 to 3) := x"C";
  signal v : bit_vector(3 downto 0);
begin
  v <= (a, '0', '1', '1');
  down <= v;
  up <= v;
  filled <= (1 to 2 => a, others => mask(0));
  masked <= not v xor "0110";
end architecture rtl;
