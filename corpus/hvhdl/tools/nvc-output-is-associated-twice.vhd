-- NVC 1.22 accepts this map.
entity inner is
  port (y : out bit_vector(1 to 2));
end;

architecture rtl of inner is
begin
end;

entity top is
end;

architecture rtl of top is
  signal p, q : bit;
begin
  u : entity work.inner port map (y(1) => p, y(1) => q);
end;
