(* Runs the export of a model, which is in the working folder. `simulator STEPS WORD...` prints
   the final state. *)

val library = valOf (OS.Process.getEnv "L3_LIBRARY");

fun load files = app (fn file => use (OS.Path.concat (library, file))) files;
fun loadWithSignatures names = app (fn name => load [name ^ ".sig", name ^ ".sml"]) names;

loadWithSignatures ["IntExtra", "Nat", "Set", "L3", "Bitstring", "BitsN", "Ptree"];
load ["Map.sml", "MutableMapFunctor.sml", "MutableMap16.sml"];
L3.setLibDir library;
load ["SSE.sig", "PolySSE.sml", "FP.sig", "FP32.sml", "FP64.sml"];
loadWithSignatures ["FPConvert"];
use "model.sig";
use "model.sml";

fun main () =
  let
    val numbers = map (valOf o IntInf.fromString) (CommandLine.arguments ())
    fun repeat 0 = ()
      | repeat steps = (model.BenchStep (); repeat (steps - 1))
  in
    model.BenchStart (map (fn word => BitsN.fromNat (word, 32)) (tl numbers));
    repeat (IntInf.toInt (hd numbers));
    print (model.BenchState ())
  end;
