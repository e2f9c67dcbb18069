-- A conversion to a subtype checks the range.
entity top is
  port (
    n : in natural;
    y : out natural
  );
end entity top;

architecture rtl of top is
  subtype digit_t is natural range 0 to 9;
begin
  y <= digit_t(n);
end architecture rtl;
