"""The format of index keys, written a second time so that the module can be checked against it."""

DAY, HASHED, ORDERED, GRAM = 1 << 61, 1 << 62, 2 << 62, 3 << 62
PRESENT, ABSENT, SEVERAL = 1, 2, 3
FORMAT_VERSION = 2
INTEGER_KIND, TIME_KIND = 3, 8


def stable_hash(data, seed=0):
    """64-bit FNV-1a, with the high half folded into the low."""
    state = seed ^ 14695981039346656037
    for byte in data:
        state = (state ^ byte) * 1099511628211 % 2**64
    return state ^ state >> 32


def hashed(data):
    return HASHED + stable_hash(data) % 2**62


def text_keys(prepared):
    return {hashed(prepared.encode())}


def substring_keys(prepared):
    symbols = [1, *(byte + 2 for byte in prepared.replace(" ", "").encode()), 1, 0, 0]
    return text_keys(prepared) | {
        GRAM + sum(symbol << shift for symbol, shift in zip(symbols[start:], (27, 18, 9, 0)))
        for start in range(len(symbols) - 3)}


def octet_keys(octets):
    return {hashed(octets)}


def _magnitude(number):
    """A number that is not negative, in the fewest octets that leave its sign bit clear."""
    return number.to_bytes(number.bit_length() // 8 + 1, "big")


def integer_keys(number):
    """For numbers of fewer than 127 octets."""
    size = len(_magnitude(max(number, ~number)))
    sign_and_size = 0x80 + size if number >= 0 else 0x7F - size
    return {hashed(bytes([sign_and_size]) + number.to_bytes(size, "big", signed=True))}


def integer_range_keys(number):
    octets = _magnitude(max(number, ~number))
    distance = len(octets) << 48 | int.from_bytes(octets[:6].ljust(6, b"\0"), "big")
    return integer_keys(number) | {ORDERED + 2**61 + (distance if number >= 0 else ~distance)}


def time_range_keys(digits):
    """The digits are YYYYMMDDhhmmss, in UTC."""
    return {ORDERED + int(digits), DAY + int(digits[:8])}


def entry_keys(values, keys_of):
    """`values` has a list of components for each value of the attribute."""
    keys = {key for components in values for component in components for key in keys_of(component)}
    keys |= {PRESENT if components else ABSENT for components in values}
    has_ranges = keys_of in (integer_range_keys, time_range_keys)
    if has_ranges and (len(values) > 1 or any(len(components) > 1 for components in values)):
        keys.add(SEVERAL)
    return keys


def range_index_id(kind, attribute_oid, reference, syntax_oid):
    """For a built-in syntax, and a reference made of component names alone."""
    state = stable_hash(bytes([FORMAT_VERSION, kind, 0, True, False]))
    for text in attribute_oid, f".{reference}", syntax_oid:
        state = stable_hash(text.encode() + b"\0", state)
    return state
