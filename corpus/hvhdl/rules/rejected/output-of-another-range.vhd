-- An output and its actual have exactly the same type.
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
  port (
    y : out natural range 0 to 7
  );
end entity top;

architecture rtl of top is
begin
  u: entity work.inner
    port map (
      "01",
      y
    );
end architecture rtl;
