-- The component's port is longer than the entity's.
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
    y : out bit_vector(0 to 1)
  );
end entity top;

architecture rtl of top is
  component cell is
    port (
      q : out bit_vector(0 to 3)
    );
  end component;
begin
  u: cell
    port map (
      y
    );
end architecture rtl;
