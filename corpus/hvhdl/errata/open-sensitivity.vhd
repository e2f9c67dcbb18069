-- In VHDL the process would not wake, and both would stay false.
entity top is
  port (
    go : in boolean;
    armed : in boolean := true;
    both : out boolean
  );
end entity top;

architecture rtl of top is
begin
  process (armed)
  begin
    both <= armed and go;
  end process;
end architecture rtl;
