-- As printed, n - 1 could not be a bound, and n + 1 not the actual of a generic.
entity inner is
  generic (
    n : positive := 1
  );
  port (
    y : out bit_vector(n - 1 downto 0)
  );
end entity inner;

architecture rtl of inner is
begin
  y <= (others => '1');
end architecture rtl;

entity top is
  generic (
    n : natural := 2
  );
  port (
    y : out bit_vector(n downto 0)
  );
end entity top;

architecture rtl of top is
begin
  u: entity work.inner
    generic map (
      n + 1
    )
    port map (
      y
    );
end architecture rtl;
