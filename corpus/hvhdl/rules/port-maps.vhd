-- Every form of association.
entity pair is
  generic (
    base, step : natural := 0
  );
  port (
    x : in bit_vector(0 to 1);
    k : in natural range 0 to 9;
    swapped : out bit_vector(0 to 1);
    first, second, spare : out bit;
    n : out natural range 0 to 19
  );
end entity pair;

architecture rtl of pair is
begin
  swapped <= (x(1), x(0));
  first <= x(0);
  second <= x(1);
  spare <= '1';
  n <= k + base + step;
end architecture rtl;

entity top is
  port (
    a : in bit;
    y : out bit_vector(0 to 1);
    p, q : out bit;
    n : out natural range 0 to 19
  );
end entity top;

architecture rtl of top is
begin
  u: entity work.pair
    generic map (
      4,
      step => 6
    )
    port map (
      x(0) => a,
      x(1) => '1',
      k => 3,
      swapped(0) => p,
      swapped(1) => y(0),
      first => q,
      second => y(1),
      spare => open,
      n => n
    );
end architecture rtl;
