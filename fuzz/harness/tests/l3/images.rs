//! Image files are read as their formats say, and a damaged one is refused with a reason.

use lockstep_harness::Choices;
use lockstep_harness::l3::image::{read, with_addresses};
use lockstep_syntax::l3::image::{Address, Image, Segment};

use crate::seeded;

fn segment(address: u64, bytes: &[u8], zeros: u64) -> Segment {
    Segment { address: Address(address), bytes: bytes.to_vec(), zeros }
}

/// A big-endian 32-bit executable with one segment, which is longer in memory than in the file.
fn elf() -> Vec<u8> {
    let halves =
        |halves: &[u16]| halves.iter().flat_map(|half| half.to_be_bytes()).collect::<Vec<_>>();
    let words =
        |words: &[u32]| words.iter().flat_map(|word| word.to_be_bytes()).collect::<Vec<_>>();
    let identity = b"\x7FELF\x01\x02\x01\0\0\0\0\0\0\0\0\0".to_vec();
    let header = [halves(&[2, 8]), words(&[1, 0x404, 52, 0, 0]), halves(&[52, 32, 1, 40, 0, 0])];
    let (virtual_address, physical_address) = (0x8000_0400, 0x400);
    let load = words(&[1, 84, virtual_address, physical_address, 3, 8, 5, 4]);
    [identity, header.concat(), load, vec![0xA, 0xB, 0xC]].concat()
}

const HEX: &str = ":020000040001F9\r\n:02001000AABB89\r\n:01001200CC21\r\n:01002000DD02\r\n:0400000500010010E6\r\n:00000001FF\r\n";

#[test]
fn an_elf_file_gives_its_segments_at_their_physical_addresses() {
    let segments = vec![segment(0x400, &[0xA, 0xB, 0xC], 5)];
    let expected =
        Image { segments, entry: Some(Address(0x404)), big_endian: true, ..Image::default() };
    assert_eq!(read(&elf()), Ok(expected));
}

#[test]
fn adjacent_hex_records_make_one_segment() {
    let segments = vec![segment(0x1_0010, &[0xAA, 0xBB, 0xCC], 0), segment(0x1_0020, &[0xDD], 0)];
    assert_eq!(
        read(HEX.as_bytes()),
        Ok(Image { segments, entry: Some(Address(0x1_0010)), ..Image::default() })
    );
}

#[test]
fn a_hex_file_is_read_however_an_editor_saved_it() {
    let utf16 = format!("\u{feff}{HEX}").encode_utf16().flat_map(u16::to_le_bytes).collect();
    let texts = [format!("\u{feff}{HEX}"), HEX.replace('\n', ""), format!("{HEX}\x1A")];
    for file in texts.map(String::into_bytes).into_iter().chain([utf16]) {
        assert_eq!(read(&file), read(HEX.as_bytes()), "{file:x?}");
    }
}

#[test]
fn a_file_of_records_is_never_taken_for_raw_bytes() {
    let refusal = |text: &str| read(text.as_bytes()).expect_err("the file is not usable");
    let malformed = |line| format!("line {line}: expected `:` and pairs of hexadecimal digits");
    assert_eq!(refusal(&HEX.replace("CC21", "C\u{0}21")), malformed(3));
    assert_eq!(refusal(&format!("built today\n{HEX}")), malformed(1));
    assert_eq!(refusal(&HEX.repeat(2)), "line 6: more records follow the end record");
    assert!(refusal("S9030000FC\n").contains("S-records"));
    assert_eq!(refusal(""), "the file is empty");
}

#[test]
fn any_other_file_is_raw() {
    assert_eq!(read(b":\0").map(|image| image.segments), Ok(vec![segment(0, b":\0", 0)]));
}

#[test]
fn a_broken_file_is_refused_with_a_reason() {
    let refusal = |bytes: &[u8]| read(bytes).expect_err("the file is broken");
    assert_eq!(refusal(HEX.replace("CC21", "CC22").as_bytes()), "line 3: the checksum is wrong");
    assert_eq!(
        refusal(HEX.replace(":00000001FF", "").as_bytes()),
        "the Intel hex file has no end record"
    );
    assert_eq!(refusal(&elf()[..85]), "not a usable ELF file: a segment lies outside the file");
}

#[test]
fn a_damaged_elf_file_gives_no_more_bytes_than_it_has() {
    seeded::check(500, |bytes| {
        let (choices, mut file) = (&mut Choices::new(bytes), elf());
        for _ in 0..3 {
            let place = choices.below(file.len());
            file[place] = choices.range(0..=u8::MAX);
        }
        let segments = read(&file).map_or_default(|image| image.segments);
        super::require(segments.iter().all(|segment| segment.bytes.len() <= file.len()), || {
            format!("{file:x?}")
        })
    });
}

#[test]
fn a_phrase_names_addresses_outside_its_strings() {
    let symbols = [("_end".to_owned(), Address(0x2F))].into();
    let image = Image { entry: Some(Address(16)), symbols, ..Image::default() };
    let phrase = with_addresses(r#"f ($entry, "\"$a", $_end+1)"#, &image);
    assert_eq!(phrase.as_deref(), Ok(r#"f (0x10, "\"$a", 0x2f+1)"#));
    assert!(with_addresses("$absent", &image).is_err());
}
