-- A parameter has the subtype of its range, so neither choice needs `others`.
entity top is
  port (
    y : out bit_vector(0 to 1);
    z : out bit_vector(1 to 2);
    a : in bit
  );
end entity top;

architecture rtl of top is
begin
  copies: for i in 0 to 1 generate
    with i select y(i) <= a when 0, not a when 1;
  end generate copies;
  process (a)
  begin
    for i in 2 downto 1 loop
      case i is
        when 1 =>
          z(i) <= '1';
        when 2 =>
          z(i) <= a;
      end case;
    end loop;
  end process;
end architecture rtl;
