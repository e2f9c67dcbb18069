-- A part of a component is written to the entry that is current after the right side.
record status { mode :: nat, count :: nat }
declare { core :: bool, bank :: bool -> status }

component Status :: status { value = bank(core)  assign v = bank(core) <- v }

nat switch () = { core <- true; 5 }

nat list main =
{
  core <- false;
  Status.count <- 9;
  Status.mode <- Status.count + 1;
  Status.mode <- switch ();
  return list { bank(false).mode, bank(false).count, bank(true).mode, bank(true).count }
}
