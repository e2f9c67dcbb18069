-- In VHDL the first operand would guard the second.
entity top is
  port (
    slot : in natural;
    taken : out boolean
  );
end entity top;

architecture rtl of top is
  constant used : bit_vector(0 to 3) := "1010";
begin
  taken <= slot <= 3 and used(slot) = '1';
end architecture rtl;
