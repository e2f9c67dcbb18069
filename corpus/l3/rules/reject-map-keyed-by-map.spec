record holder { m :: nat -> nat }
declare g :: holder -> bool
