-- The longest static prefix of v(i) is v.
entity top is
  port (
    a : in bit;
    v : out bit_vector(0 to 2)
  );
end entity top;

architecture rtl of top is
begin
  v(2) <= a;
  process (a)
  begin
    for i in 0 to 1 loop
      v(i) <= a;
    end loop;
  end process;
end architecture rtl;
