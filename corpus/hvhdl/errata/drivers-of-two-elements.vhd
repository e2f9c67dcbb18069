-- As printed, the two processes would clash whenever both change their element.
entity top is
  port (
    a : in bit;
    v : out bit_vector(0 to 1)
  );
end entity top;

architecture rtl of top is
begin
  v(0) <= a;
  v(1) <= not a;
end architecture rtl;
