-- The aggregate has the length that the instance's generic gives the port. The output is connected
-- from left to right.
entity inner is
  generic (
    n : positive
  );
  port (
    d : in bit_vector(n - 1 downto 0);
    q : out bit_vector(n - 1 downto 0)
  );
end entity inner;

architecture rtl of inner is
begin
  q <= d;
end architecture rtl;

entity top is
  port (
    y : out bit_vector(0 to 2)
  );
end entity top;

architecture rtl of top is
begin
  u: entity work.inner
    generic map (
      3
    )
    port map (
      ('1', others => '0'),
      y
    );
end architecture rtl;
