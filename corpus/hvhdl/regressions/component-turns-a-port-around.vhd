-- `q(0)` of the component is `q(1)` of the entity.
entity cell is
  port (
    q : out bit_vector(0 to 1)
  );
end entity cell;

architecture rtl of cell is
begin
  q <= "10";
end architecture rtl;

entity top is
  port (
    y, z : out bit
  );
end entity top;

architecture rtl of top is
  subtype pair is bit_vector(1 downto 0);
  component cell is
    port (
      q : out pair
    );
  end component;
begin
  u: cell
    port map (
      q(0) => y,
      q(1) => z
    );
end architecture rtl;
