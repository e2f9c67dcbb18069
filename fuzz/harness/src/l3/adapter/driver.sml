(* Runs inside L3, whose prompt is that of Poly/ML. Each function of the signature answers with one
   line: a mark, and then JSON that session.rs and term.rs read. *)

structure Lockstep :
sig
   val hello : unit -> unit
   (* Forgets the last model. *)
   val reset : unit -> unit
   (* Takes the path of a file. *)
   val load : string -> unit
   (* Checks a phrase, against a type if one is given, and keeps it under a name. *)
   val phrase : string * string * Type.ty option -> unit
   val bindOutput : string * string -> unit
   val bindCall : string * string -> unit
   val evaluate : string -> unit
   val read : string list -> unit
   val takeOutput : unit -> unit
end =
struct
   datatype term = datatype Term.term

   (* JSON *)

   fun quoted s =
      let
         fun escape c =
            if Char.isPrint c andalso c <> #"\"" andalso c <> #"\\" then String.str c
            else "\\u" ^ StringCvt.padLeft #"0" 4 (Int.fmt StringCvt.HEX (Char.ord c))
      in
         "\"" ^ String.translate escape s ^ "\""
      end
   fun array items = "[" ^ String.concatWith "," items ^ "]"
   fun object members =
      "{" ^ String.concatWith "," (List.map (fn (k, v) => quoted k ^ ":" ^ v) members) ^ "}"
   fun tagged tag json = object [(tag, json)]
   fun optional show = fn SOME x => show x | NONE => "null"
   fun decimal n = quoted (String.map (fn #"~" => #"-" | c => c) (IntInf.toString n))

   (* Values *)

   exception TooDeep
   val deepest = 30

   fun fieldsOf record =
      case Types.lookupConst record of
         SOME {def = Types.Record fields, ...} => List.map #1 fields
       | _ => []

   (* A register is a record for which there is an operation "&". *)
   fun registerBits tm =
      Consts.lookupDestructor "&"
      |> List.find (fn (bits, _) =>
                       Types.equalTy (Types.domain (Term.primTypeOf bits)) (Term.primTypeOf tm))
      |> Option.map (fn (bits, _) =>
                        #2 (Eval.eval Stack.empty (Term.mkApply (bits, tm)))
                        handle Eval.Except _ => Term.unknown Type.natTy)

   fun elements (Comb ("Cons", _, [Comb (",", _, [head, tail])])) seen = elements tail (head :: seen)
     | elements (Lit (Term.Other ("Nil", _))) seen = SOME (List.rev seen)
     | elements (Lit (Term.String s)) seen =
         SOME (List.revAppend (seen, List.map Term.mkCharLit (String.explode s)))
     | elements (Lit (Term.Bitstring s)) seen =
         SOME (List.revAppend (seen, List.map Term.mkBoolLit (Bitstring.toList s)))
     | elements _ _ = NONE

   fun components (Comb (",", _, [first, rest])) = first :: components rest
     | components last = [last]

   (* A map is a function that tests its argument against each key, the latest first. *)
   fun entries (Comb ("i-t-e", _, [Comb ("==", _, [BVar _, key]), value, rest])) earlier =
         entries rest ((key, value) :: earlier)
     | entries default oldestFirst = (default, oldestFirst)

   fun value depth tm =
      let
         val part = if depth < deepest then value (depth + 1) else raise TooDeep
         val parts = array o List.map part
         fun construct name argument = tagged "construct" (array [quoted name, optional part argument])
         fun stuck () = tagged "other" (quoted (Term.rawTermToString tm))
         fun list () = case elements tm [] of SOME items => tagged "list" (parts items) | NONE => stuck ()
      in
         case tm of
            Lit Term.Unit => quoted "unit"
          | Lit (Term.Bool b) => tagged "bool" (Bool.toString b)
          | Lit (Term.Char c) => tagged "char" (Int.toString (Char.ord c))
          | Lit (Term.Nat n) => tagged "nat" (decimal (Nat.toInt n))
          | Lit (Term.Int n) => tagged "int" (decimal n)
          | Lit (Term.Bits w) =>
              tagged "bits" (array [Int.toString (BitsN.nativeSize w), decimal (BitsN.toNat w)])
          | Lit (Term.Enum (position, ty)) =>
              (case Types.revenum ty position of SOME name => construct name NONE | NONE => stuck ())
          | Lit (Term.String _) => list ()
          | Lit (Term.Bitstring _) => list ()
          | Lit (Term.Other ("Nil", _)) => list ()
          | Comb ("Cons", _, _) => list ()
          | Lit (Term.Other ("{}", _)) => tagged "set" "[]"
          | Comb ("{..}", _, members) => tagged "set" (parts members)
          | Lit (Term.Other ("UNKNOWN", _)) => tagged "other" (quoted "UNKNOWN")
          | Lit (Term.Other (name, _)) => construct name NONE
          | Comb (",", _, _) => tagged "tuple" (parts (components tm))
          | Abs (_, _, body) =>
              let
                 val (default, updates) = entries body []
              in
                 tagged "map" (array [part default, array (List.map (fn (k, v) => parts [k, v]) updates)])
              end
          | Comb (name, _, arguments) =>
              (case (Tag.isRecord name, arguments) of
                  (true, _) =>
                    (case registerBits tm of
                        SOME bits => tagged "register" (part bits)
                      | NONE => tagged "record"
                                  (object (ListPair.zip (fieldsOf (Tag.remove name),
                                                         List.map part arguments))))
                | (false, []) => construct name NONE
                | (false, [argument]) => construct name (SOME argument)
                | _ => stuck ())
          | _ => stuck ()
      end

   (* Answers *)

   val done = quoted "done"
   fun values tms = tagged "values" (array (List.map (value 0) tms))

   fun answer job =
      let
         val json = job () handle TooDeep => quoted "too_deep"
                                | Thread.Thread.Interrupt => quoted "out_of_memory"
                                | e => tagged "broken" (quoted (General.exnMessage e))
      in
         TextIO.print ("\n@lockstep " ^ json ^ "\n")
      end

   (* L3 takes any exception while loading for a refusal, whether or not it has a message for it. *)
   fun checking job =
      let
         fun rejected line words =
            tagged "rejected"
               (object [("line", optional Int.toString (Option.mapPartial (Option.filter (fn n => n > 0)) line)),
                        ("message", quoted (String.concatWith " " words))])
      in
         (job (); done)
         handle Parser.ParseToken.NoParse {loc, message, ...} =>
                  rejected (case loc of Loc (line, _) => SOME line | LastLine => NONE)
                           ["Parse error.", message]
              | Parser.Error {loc, message, value} =>
                  rejected (SOME loc) (message :: (case value of SOME v => [v] | NONE => []))
              | Term.TypeCheck {loc, message, operation, ...} =>
                  rejected (SOME loc) ["Type error.", message, operation]
              | Fail message => rejected NONE [message]
              | e as Thread.Thread.Interrupt => raise e
              | e => rejected NONE ["Exception", General.exnName e]
      end

   (* Models *)

   val phrases = ref ([] : (string * term) list)

   fun hello () = answer (fn () => tagged "hello" (quoted PolyML.Compiler.compilerVersion))

   fun reset () =
      answer (fn () =>
         ( Parser.verbose false
         ; Parser.printErrors (SOME false)
         ; Parser.raiseErrors (SOME true)
         ; Runtime.resetAll ()
         ; Type.resetName ()
         ; Type.resetConstraint ()
         ; Lex.UserDeclarations.comment_depth := 0
         ; phrases := []
         ; done ))

   (* A quotation loses its text up to the first ")", and an antiquotation is taken as it is. *)
   fun load path =
      answer (fn () =>
         let
            val file = TextIO.openIn path
            val text = TextIO.inputAll file before TextIO.closeIn file
         in
            checking (fn () => Runtime.loadQ [ANTIQUOTE text])
         end)

   fun phrase (name, text, expected) =
      answer (fn () => checking (fn () =>
         let
            val tm = Parser.statementQ [ANTIQUOTE text]
                     handle Parser.ParseToken.NoParse _ =>
                        Parser.statementQ [ANTIQUOTE ("{" ^ text ^ "\n}")]
            fun require ty =
               if Types.equalTy ty (Term.primTypeOf tm) then ()
               else raise Fail ("The phrase has type " ^ Type.typeToString (Term.primTypeOf tm))
         in
            Option.app require expected;
            phrases := (name, tm) :: List.filter (fn (other, _) => other <> name) (!phrases)
         end))

   (* Replaces each lookup in a global map, in every operation and phrase. *)
   fun rebind map host =
      let
         fun rewrite (Comb (f, ty, arguments)) =
               (case (f, arguments) of
                   ("abs-apply", [Var (name, _), key]) =>
                      if name = map then host (ty, rewrite key)
                      else Comb (f, ty, List.map rewrite arguments)
                 | ("var =", [local_ as Var (name, _), initial, scope]) =>
                      Comb (f, ty, [local_, rewrite initial, if name = map then scope else rewrite scope])
                 | _ => Comb (f, ty, List.map rewrite arguments))
           | rewrite (Abs (parameters, ty, body)) = Abs (parameters, ty, rewrite body)
           | rewrite leaf = leaf
         fun redefine name const = (Consts.delConst name; Consts.addConst (name, const))
      in
         List.app (fn (name, Consts.Definition (body, measure, number)) =>
                        redefine name (Consts.Definition (rewrite body, measure, number))
                    | (name, Consts.Accessor (reader, writer, number)) =>
                        redefine name (Consts.Accessor (rewrite reader, rewrite writer, number))
                    | _ => ())
                  (Consts.listConsts ());
         phrases := List.map (fn (name, tm) => (name, rewrite tm)) (!phrases);
         done
      end

   (* What is printed gathers, the latest first, in a global that no model can name. *)
   val (printedName, printedTy) = ("'printed", Type.listTy Type.stringTy)
   val printed = Var (printedName, printedTy)
   fun setPrinted pieces = Comb ("<-", Type.unitTy, [printed, pieces])
   fun clearPrinted () = Runtime.evalT (setPrinted (Lit (Term.Other ("Nil", printedTy))))

   fun bindOutput (map, ending) =
      answer (fn () =>
         let
            fun cons (head, tail) = Comb ("Cons", printedTy, [Term.mkPair (head, tail)])
         in
            Parser.addVar (printedName, printedTy);
            Runtime.reset ();
            clearPrinted ();
            rebind map (fn (_, key) => setPrinted (cons (Term.mkStringLit ending, cons (key, printed))))
         end)

   fun takeOutput () =
      answer (fn () => values (List.rev (Term.destList (Runtime.evalT printed))) before ignore (clearPrinted ()))

   fun bindCall (map, operation) =
      answer (fn () =>
         case Consts.lookupDefinition operation of
            SOME (Abs _, _) => rebind map (fn (ty, key) => Comb (operation, ty, [key]))
          | _ => rebind map (fn (ty, key) => Comb (";", ty, [key, Comb (operation, ty, [])])))

   fun evaluate name =
      answer (fn () =>
         let
            val (_, tm) = valOf (List.find (fn (other, _) => other = name) (!phrases))
            fun failed cause operation =
               tagged "failed" (object [("cause", quoted cause), ("operation", optional quoted operation)])
            val head = fn Comb (f, _, _) => SOME f | _ => NONE
         in
            values [Runtime.evalT tm]
            handle Eval.Except (cause, argument) =>
                     if Tag.isException cause
                        then tagged "raised" (array [quoted (Tag.remove cause), optional (value 0) argument])
                     else failed cause (Option.mapPartial head argument)
                 | Eval.Eval (_, stuck) => failed "Stuck" (head stuck)
                 | e as TooDeep => raise e
                 | e as Thread.Thread.Interrupt => raise e
                 | e => failed (General.exnMessage e) NONE
         end)

   fun read names =
      answer (fn () => values (List.map (fn name => valOf (Stack.lookup name (Runtime.show ()))) names))
end;
