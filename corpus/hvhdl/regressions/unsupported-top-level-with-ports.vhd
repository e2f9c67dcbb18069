-- `outer` has ports, so it is no testbench. It is the design, and `inner` must not be run in its place.
entity inner is
  port (y : out natural);
end entity inner;

architecture rtl of inner is
begin
  y <= 3;
end architecture rtl;

entity outer is
  port (y : out natural);
end entity outer;

architecture rtl of outer is
  signal s : natural;
begin
  part : entity work.inner port map (y => s);
  y <= s after 1 ns;
end architecture rtl;
