//! Reads a program for a model from an ELF, Intel hex or raw file.

use lockstep_syntax::l3::image::{Address, Image, Segment, decode_hex};
use lockstep_syntax::{Stop, source};
use object::elf::{ELFMAG, FileHeader32, FileHeader64, PT_LOAD};
use object::read::elf::{ElfFile, FileHeader, ProgramHeader};
use object::{FileKind, Object, ObjectSymbol};
use serde_json::{Value, json};

/// The value of `image` in a case.
pub fn to_json(bytes: &[u8]) -> Result<Value, String> {
    read(bytes).map(|image| json!(image))
}

/// The format is told from the content. A raw image lies at address 0.
pub fn read(bytes: &[u8]) -> Result<Image, String> {
    if bytes.starts_with(&ELFMAG) {
        let image = match FileKind::parse(bytes) {
            Ok(FileKind::Elf32) => elf::<FileHeader32<object::Endianness>>(bytes),
            _ => elf::<FileHeader64<object::Endianness>>(bytes),
        };
        return image.map_err(|problem| format!("not a usable ELF file: {problem}"));
    }
    let text = source::decode(bytes);
    if is_intel_hex(&text) {
        return intel_hex(&text);
    }
    if text.lines().next().is_some_and(|line| is_record(line, 'S')) {
        return Err(
            "Motorola S-records are not read; convert them with `objcopy -O ihex`".to_owned()
        );
    }
    if bytes.is_empty() {
        return Err("the file is empty".to_owned());
    }
    let segment = Segment { address: Address(0), bytes: bytes.to_vec(), zeros: 0 };
    Ok(Image { segments: vec![segment], ..Image::default() })
}

fn elf<Header: FileHeader>(bytes: &[u8]) -> Result<Image, String> {
    let file = ElfFile::<Header>::parse(bytes).map_err(|error| error.to_string())?;
    let endian = file.endian();
    let mut image = Image {
        entry: Some(Address(file.entry())),
        big_endian: !file.is_little_endian(),
        ..Image::default()
    };
    // Segments and names may share bytes of the file, but a real file shares few.
    let mut allowance = 16 * bytes.len();
    let mut take = |length| {
        allowance = allowance.checked_sub(length).ok_or("its parts overlap many times")?;
        Ok::<_, &str>(())
    };
    for header in
        file.elf_program_headers().iter().filter(|header| header.p_type(endian) == PT_LOAD)
    {
        let data = header.data(endian, bytes).map_err(|()| "a segment lies outside the file")?;
        take(data.len())?;
        let zeros = header.p_memsz(endian).into().saturating_sub(data.len() as u64);
        image.segments.push(Segment {
            address: Address(header.p_paddr(endian).into()),
            bytes: data.to_vec(),
            zeros,
        });
    }
    if image.segments.is_empty() {
        return Err("it has no segment to load, so it may need linking".to_owned());
    }
    for symbol in file.symbols().filter(|symbol| !symbol.is_undefined()) {
        let Ok(name) = symbol.name() else { continue };
        take(name.len())?;
        if !name.is_empty() && name.chars().all(is_in_symbol) {
            image.symbols.insert(name.to_owned(), Address(symbol.address()));
        }
    }
    Ok(image)
}

/// A damaged file counts too, so that it is refused and not loaded as raw bytes.
fn is_intel_hex(text: &str) -> bool {
    let is_text =
        text.chars().all(|character| !character.is_control() || character.is_whitespace());
    let is_plain = is_text && text.is_ascii();
    let mut lines = text.trim_start().lines().take(if is_text { usize::MAX } else { 2 });
    (is_plain && text.trim_start().starts_with(':')) || lines.any(|line| is_record(line, ':'))
}

/// Whether a line is the mark and then at least as many hexadecimal digits as the shortest record.
fn is_record(line: &str, mark: char) -> bool {
    let digits = line.trim().strip_prefix(mark).unwrap_or_default();
    digits.len() >= 9 && digits.bytes().all(|byte| byte.is_ascii_hexdigit())
}

fn intel_hex(text: &str) -> Result<Image, String> {
    let mut image = Image::default();
    let mut base = 0;
    let mut lines = text.lines().enumerate().filter(|(_, line)| !line.trim().is_empty());
    while let Some((index, line)) = lines.next() {
        let at = |problem: &str| format!("line {}: {problem}", index + 1);
        let record = line.trim().strip_prefix(':').and_then(decode_hex);
        let record = record.ok_or_else(|| at("expected `:` and pairs of hexadecimal digits"))?;
        let [length, high, low, kind, data @ .., _checksum] = &record[..] else {
            return Err(at("the record is too short"));
        };
        if usize::from(*length) != data.len() {
            return Err(at(&format!("expected {length} bytes of data, found {}", data.len())));
        }
        if record.iter().fold(0, |sum: u8, &byte| sum.wrapping_add(byte)) != 0 {
            return Err(at("the checksum is wrong"));
        }
        let number =
            |bytes: &[u8]| bytes.iter().fold(0, |number, &byte| number << 8 | u64::from(byte));
        match (kind, data.len()) {
            (0, _) => append(&mut image.segments, base + number(&[*high, *low]), data),
            (1, 0) if lines.any(|(_, line)| is_record(line, ':')) => {
                return Err(at("more records follow the end record"));
            }
            (1, 0) => return Ok(image),
            (2, 2) => base = number(data) << 4,
            (3, 4) => image.entry = Some(Address((number(&data[..2]) << 4) + number(&data[2..]))),
            (4, 2) => base = number(data) << 16,
            (5, 4) => image.entry = Some(Address(number(data))),
            _ => return Err(at(&format!("no record has type {kind} and {length} bytes of data"))),
        }
    }
    Err("the Intel hex file has no end record".to_owned())
}

fn append(segments: &mut Vec<Segment>, address: u64, data: &[u8]) {
    match segments.last_mut() {
        Some(last) if last.address.0 + last.bytes.len() as u64 == address => {
            last.bytes.extend(data)
        }
        _ => segments.push(Segment { address: Address(address), bytes: data.to_vec(), zeros: 0 }),
    }
}

fn is_in_symbol(character: char) -> bool {
    character.is_ascii_alphanumeric() || character == '_'
}

/// A phrase with a number in place of `$entry` and of each `$symbol`, outside its strings.
pub fn with_addresses(phrase: &str, image: &Image) -> Result<String, Stop> {
    let (mut text, mut is_quoted) = (String::new(), false);
    let mut characters = phrase.chars().peekable();
    while let Some(character) = characters.next() {
        if character == '$' && !is_quoted {
            let name: String =
                std::iter::from_fn(|| characters.next_if(|&c| is_in_symbol(c))).collect();
            let address =
                image.entry.filter(|_| name == "entry").or(image.symbols.get(&name).copied());
            let missing = || Stop::bad_request(format!("the image gives no address for `${name}`"));
            text += &format!("{:#x}", address.ok_or_else(missing)?.0);
            continue;
        }
        text.push(character);
        match character {
            '"' => is_quoted = !is_quoted,
            '\\' if is_quoted => text.extend(characters.next()),
            _ => {}
        }
    }
    Ok(text)
}
