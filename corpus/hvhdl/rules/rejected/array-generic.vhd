-- A generic is a scalar.
entity top is
  generic (
    seed : bit_vector(0 to 1) := "01"
  );
end entity top;

architecture rtl of top is
begin
end architecture rtl;
