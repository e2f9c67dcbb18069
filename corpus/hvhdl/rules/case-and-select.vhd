-- Choices may be values, ranges and others.
entity top is
  port (
    n : in natural range 0 to 7;
    odd : out boolean
  );
end entity top;

architecture rtl of top is
  type size_t is (Small, Medium, Large);
  signal size : size_t;
begin
  with n select odd <= true when 1 | 3 | 5 | 7, false when others;
  process (n)
  begin
    case n is
      when 0 =>
        size <= small;
      when 1 to 5 =>
        size <= medium;
      when 7 downto 6 =>
        size <= large;
    end case;
  end process;
end architecture rtl;
