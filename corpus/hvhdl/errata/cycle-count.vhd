-- Two rows give two cycles, in the order of the rows.
entity top is
  port (
    n : in natural
  );
end entity top;

architecture rtl of top is
begin
end architecture rtl;
