-- The input d(1) has no actual.
entity inner is
  port (
    d : in bit_vector(0 to 1);
    q : out natural range 0 to 3
  );
end entity inner;

architecture rtl of inner is
begin
end architecture rtl;

entity top is
end entity top;

architecture rtl of top is
begin
  u: entity work.inner
    port map (
      d(0) => '1'
    );
end architecture rtl;
