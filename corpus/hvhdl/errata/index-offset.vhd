-- As printed, index 5 of an array from 2 would be at offset 5 mod 2, and index 0 nowhere.
entity top is
  port (
    y : out natural;
    z : out bit
  );
end entity top;

architecture rtl of top is
  type row_t is array (2 to 5) of natural;
  signal r : row_t := (20, 30, 40, 50);
  signal v : bit_vector(0 to 1) := "10";
begin
  y <= r(5);
  z <= v(0);
end architecture rtl;
