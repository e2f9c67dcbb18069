-- NVC 1.22 does not check the choices of a statement that cannot run.
entity top is
  port (a : in natural range 1 to 2);
end;

architecture rtl of top is
begin
  process (a)
  begin
    if false then
      case a is
        when 1 => null;
      end case;
    end if;
  end process;
end;
