-- An array has at least one element.
entity top is
  generic (
    n : natural := 0
  );
  port (
    y : out bit_vector(n - 1 downto 0)
  );
end entity top;

architecture rtl of top is
begin
end architecture rtl;
