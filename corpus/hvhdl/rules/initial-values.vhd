-- Initial values, the left bound of a downto range, and an input that keeps its default.
entity inner is
  port (
    d : in natural := 6;
    q : out natural
  );
end entity inner;

architecture rtl of inner is
begin
  q <= d;
end architecture rtl;

entity top is
  port (
    y : out natural
  );
end entity top;

architecture rtl of top is
  signal a : natural range 7 downto 2;
  signal b : bit_vector(2 downto 0) := "001";
  signal c : natural := 2 ** 4 - 16#A#;
begin
  u: entity work.inner
    port map (
      q => y
    );
end architecture rtl;
