-- A design with no behavior keeps its default state.
entity top is
  port (
    a : out boolean;
    n : out natural range 3 to 9
  );
end entity top;

architecture rtl of top is
  type pair_t is array (1 to 2) of natural range 5 to 6;
  signal p : pair_t;
  signal q : boolean;
begin
end architecture rtl;
