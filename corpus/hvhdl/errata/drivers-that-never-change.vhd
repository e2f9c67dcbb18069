-- As printed, two drivers would be allowed as long as they never both change the signal.
entity top is
  port (
    y : out boolean
  );
end entity top;

architecture rtl of top is
begin
  y <= false;
  y <= false;
end architecture rtl;
