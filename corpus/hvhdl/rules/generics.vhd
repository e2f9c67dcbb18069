-- A generic takes the value that the run gives it, or else its default.
entity top is
  generic (
    width : natural range 1 to 4 + 4 := 2;
    fast : boolean := not false
  );
  port (
    w : out natural;
    f : out boolean
  );
end entity top;

architecture rtl of top is
begin
  w <= width;
  f <= fast;
end architecture rtl;
