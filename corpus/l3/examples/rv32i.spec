-- RV32I, the base integer instruction set of RISC-V: one hart, with no privilege and no traps.
--
-- `ecall` prints the character in a0, and `ebreak` halts. To run a program:
--
--   lockstep run rv32i.spec --image primes.hex --load Store --bind print=print \
--     --eval 'Reset ($entry); X(10) <- 100; X(11) <- 1' --until halted --globals PC

type word = bits(32)
type reg = bits(5)

exception ILLEGAL :: word      -- the word is no instruction
exception MISALIGNED :: word   -- the address is not a multiple of the size

---------------------------------------------------------------------------
-- State
---------------------------------------------------------------------------

declare
{
  PC :: word
  nextPC :: word
  gpr :: reg -> word
  MEM :: bits(30) -> word      -- by word, little-endian
  halted :: bool
  print :: string -> unit
}

component X (n::reg) :: word
{
  value = gpr(n)
  assign value = when n <> 0 do gpr(n) <- value
}

unit Reset (entry::word) =
{
  PC <- entry;
  nextPC <- entry;
  gpr <- InitMap (0);
  MEM <- InitMap (0);
  halted <- false;
  print <- InitMap (())
}

---------------------------------------------------------------------------
-- Memory
---------------------------------------------------------------------------

construct size { Byte, Half, Word }

word Mask (s::size) =
  match s
  {
    case Byte => 0xFF
    case Half => 0xFFFF
    case Word => 0xFFFF_FFFF
  }

-- Where the datum at an address lies in its word.
nat Position (s::size, address::word) =
  match s, address<1:0>
  {
    case Byte, offset => 8 * [offset]
    case Half, '00' or Word, '00' => 0
    case Half, '10' => 16
    case _ => #MISALIGNED (address)
  }

component Memory (s::size, address::word) :: word
{
  value = MEM(address<31:2>) >>+ Position (s, address) && Mask (s)
  assign value =
  {
    position = Position (s, address);
    kept = MEM(address<31:2>) && ~(Mask (s) << position);
    MEM(address<31:2>) <- kept || (value && Mask (s)) << position
  }
}

unit Store (address::word, data::word) = Memory(Word, address) <- data

---------------------------------------------------------------------------
-- Instructions
---------------------------------------------------------------------------

construct operation { Add, Sub, Slt, Sltu, And, Or, Xor, Sll, Srl, Sra }
construct condition { Eq, Ne, Lt, Ge, Ltu, Geu }

word Compute (op::operation, a::word, b::word) =
{
  distance = [b<4:0>] :: nat;
  match op
  {
    case Add => a + b
    case Sub => a - b
    case Slt => [a < b]
    case Sltu => [a <+ b]
    case And => a && b
    case Or => a || b
    case Xor => a ?? b
    case Sll => a << distance
    case Srl => a >>+ distance
    case Sra => a >> distance
  }
}

bool Holds (c::condition, a::word, b::word) =
  match c
  {
    case Eq => a == b
    case Ne => a <> b
    case Lt => a < b
    case Ge => a >= b
    case Ltu => a <+ b
    case Geu => a >=+ b
  }

unit JumpTo (target::word) =
  if target<1:0> == 0 then nextPC <- target else #MISALIGNED (target)

define Integer > LUI (rd::reg, upper::bits(20)) = X(rd) <- upper : 0`12

define Integer > AUIPC (rd::reg, upper::bits(20)) = X(rd) <- PC + (upper : 0`12)

define Integer > OpImm (op::operation, rd::reg, rs1::reg, imm::bits(12)) =
  X(rd) <- Compute (op, X(rs1), SignExtend (imm))

define Integer > Op (op::operation, rd::reg, rs1::reg, rs2::reg) =
  X(rd) <- Compute (op, X(rs1), X(rs2))

define Control > JAL (rd::reg, offset::bits(21)) =
{
  JumpTo (PC + SignExtend (offset));
  X(rd) <- PC + 4
}

define Control > JALR (rd::reg, rs1::reg, offset::bits(12)) =
{
  JumpTo ((X(rs1) + SignExtend (offset)) && ~1);
  X(rd) <- PC + 4
}

define Control > Branch (c::condition, rs1::reg, rs2::reg, offset::bits(13)) =
  when Holds (c, X(rs1), X(rs2)) do JumpTo (PC + SignExtend (offset))

define Access > LoadFrom (s::size, signed::bool, rd::reg, rs1::reg, offset::bits(12)) =
{
  data = Memory(s, X(rs1) + SignExtend (offset));
  X(rd) <-
    match s, signed
    {
      case Byte, true => SignExtend (data<7:0>)
      case Half, true => SignExtend (data<15:0>)
      case _ => data
    }
}

define Access > StoreTo (s::size, rs1::reg, rs2::reg, offset::bits(12)) =
  Memory(s, X(rs1) + SignExtend (offset)) <- X(rs2)

define System > FENCE = nothing

define System > ECALL = print (list {[X(10)<7:0>] :: char})

define System > EBREAK = halted <- true

define Run

---------------------------------------------------------------------------
-- Decoding
---------------------------------------------------------------------------

pattern rd, rs1, rs2 :: reg
pattern funct3 :: bits(3)

-- Bit 30 of the instruction turns an addition into a subtraction, and makes a shift signed.
operation Operation (w::word, alternate::bool) =
  match alternate, w<14:12>
  {
    case false, '000' => Add
    case true, '000' => Sub
    case false, '001' => Sll
    case false, '010' => Slt
    case false, '011' => Sltu
    case false, '100' => Xor
    case false, '101' => Srl
    case true, '101' => Sra
    case false, '110' => Or
    case false, '111' => And
    case _ => #ILLEGAL (w)
  }

condition Condition (w::word) =
  match w<14:12>
  {
    case '000' => Eq
    case '001' => Ne
    case '100' => Lt
    case '101' => Ge
    case '110' => Ltu
    case '111' => Geu
    case _ => #ILLEGAL (w)
  }

instruction Decode (w::word) =
  match w
  {
    case 'upper rd 0110111' => Integer (LUI (rd, upper))
    case 'upper rd 0010111' => Integer (AUIPC (rd, upper))
    case '0 alternate`1 00000 distance`5 rs1 _`1 01 rd 0010011' =>
      Integer (OpImm (Operation (w, [alternate]), rd, rs1, ZeroExtend (distance)))
    case '_`18 01 rd 0010011' => #ILLEGAL (w)
    case 'imm rs1 funct3 rd 0010011' => Integer (OpImm (Operation (w, false), rd, rs1, imm))
    case '0 alternate`1 00000 rs2 rs1 funct3 rd 0110011' =>
      Integer (Op (Operation (w, [alternate]), rd, rs1, rs2))

    case 'sign`1 low`10 middle`1 high`8 rd 1101111' =>
      Control (JAL (rd, sign : high : middle : low : '0'))
    case 'offset rs1 000 rd 1100111' => Control (JALR (rd, rs1, offset))
    case 'sign`1 middle`6 rs2 rs1 funct3 low`4 high`1 1100011' =>
      Control (Branch (Condition (w), rs1, rs2, sign : high : middle : low : '0'))

    case 'offset rs1 unsigned`1 0 s`1 rd 0000011' =>
      Access (LoadFrom ([s], unsigned == 0, rd, rs1, offset))
    case 'offset rs1 010 rd 0000011' => Access (LoadFrom (Word, false, rd, rs1, offset))
    case 'high`7 rs2 rs1 0 s`2 low`5 0100011' =>
      if s == 3 then #ILLEGAL (w) else Access (StoreTo ([s], rs1, rs2, high : low))

    case '_`17 000 _`5 0001111' => System (FENCE)
    case 0x0000_0073 => System (ECALL)
    case 0x0010_0073 => System (EBREAK)
    case _ => #ILLEGAL (w)
  }

unit Next =
{
  nextPC <- PC + 4;
  Run (Decode (Memory(Word, PC)));
  PC <- nextPC
}
