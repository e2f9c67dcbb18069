-- The lengths differ under the default generic.
entity top is
  generic (
    n : natural := 2
  );
  port (
    y : out bit_vector(1 to n)
  );
end entity top;

architecture rtl of top is
begin
  y <= "101";
end architecture rtl;
