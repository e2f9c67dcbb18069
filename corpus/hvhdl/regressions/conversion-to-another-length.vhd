-- A conversion keeps the number of elements.
entity top is
  port (
    v : in bit_vector(0 to 3);
    y : out bit_vector(0 to 3)
  );
end entity top;

architecture rtl of top is
  subtype pair is bit_vector(0 to 1);
begin
  y <= pair(v);
end architecture rtl;
