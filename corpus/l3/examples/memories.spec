-- The four ways in which a model can take an image.
declare { bytes :: bits(8) -> bits(8), halves :: nat -> bits(16) }

unit storeHalf (address::nat, half::bits(16)) = halves(address) <- half

component Mirror (address::bits(8)) :: bits(8)
{
  value = bytes(~address)
  assign byte = bytes(~address) <- byte
}

unit storeAll (address::bits(8), data::bits(8) list) =
  match data
  {
    case Nil => nothing
    case byte @ rest => { bytes(address) <- byte; storeAll (address + 1, rest) }
  }
