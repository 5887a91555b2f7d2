"""Seeded properties of the codecs over random types and values, and DER against pyasn1."""

import random
from fractions import Fraction

import pytest
from pyasn1.codec.ber import encoder as ber_encoder
from pyasn1.codec.der import decoder as der_decoder
from pyasn1.codec.der import encoder as der_encoder

from codec import Refused, codec_fixture  # noqa: F401
from random_types import Speller, random_type

SEEDS = range(4)


def samples(codec, seed, count=60, **options):
    """Load one random type after another; give each with some values and a source of chance."""
    chance = random.Random(seed)
    for _ in range(count):
        type = random_type(chance, **options)
        assert codec.load(f"T ::= {type.notation}") == ""
        yield type, [type.make(chance) for _ in range(10)], chance


@pytest.mark.parametrize("seed", SEEDS)
@pytest.mark.parametrize("form", ["exact", "directory"])
def test_normal_forms_are_equal_just_when_values_are(codec, seed, form):
    merged = 0
    for type, values, chance in samples(codec, seed):
        pairs = {(type.key(value, form == "directory"),
                  codec.convert(type.spell(value, Speller(chance, is_lenient)), form))
                 for value in values for is_lenient in (False, True)}
        keys, normals = map(set, zip(*pairs))
        assert len(keys) == len(pairs) == len(normals), type.notation
        merged += len(values) - len(keys)
        for normal in normals:
            assert codec.convert(normal, form, "strict") == normal
    assert merged > 0


@pytest.mark.parametrize("seed", SEEDS)
def test_lenient_input_is_made_strict(codec, seed):
    for type, values, chance in samples(codec, seed):
        for value in values:
            strict = type.spell(value, Speller(chance, False))
            assert codec.convert(strict, "mended", "strict") == strict
            mended = codec.convert(type.spell(value, Speller(chance, True)), "mended")
            assert codec.convert(mended, "exact", "strict") == codec.convert(strict, "exact")


@pytest.mark.parametrize("seed", SEEDS)
def test_der_and_back_keeps_the_value(codec, seed):
    """DER turns times into UTC, so the exact form holds only for times that are in UTC."""
    for form, options in ("exact", {"offsets": [0]}), ("directory", {}):
        for type, values, chance in samples(codec, seed, 40, **options):
            for value in values:
                text = type.spell(value, Speller(chance, True))
                der, normal = codec.convert(text, "der"), codec.convert(text, form)
                assert codec.convert(codec.convert(der, "gser", "ber"), form, "strict") == normal
                assert codec.convert(codec.convert(der, "indented", "ber"), "der") == der


@pytest.mark.parametrize("seed", SEEDS)
def test_der_agrees_with_pyasn1(codec, seed):
    for type, values, chance in samples(codec, seed, for_pyasn1=True):
        for value in values:
            der = der_encoder.encode(type.pyasn1(value))
            text = type.spell(value, Speller(chance, True))
            assert codec.convert(text, "der").hex() == der.hex(), (type.notation, text)
            assert codec.convert(ber_encoder.encode(type.pyasn1(value)), "der", "ber") == der


@pytest.mark.parametrize("text", ["1E0", "-1.25E-1", "300E2", "0.5E0"])
def test_pyasn1_reads_our_decimal_reals(codec, text):
    codec.load("T ::= REAL")
    value, rest = der_decoder.decode(codec.convert(text, "der"))
    assert (Fraction(float(value)), rest) == (Fraction(text), b"")


def damage(chance, data):
    at = chance.randrange(len(data))
    return data[:at] + chance.choice([b"", bytes([chance.randrange(256)]), data[at:at + 3] * 2,
                                      bytes([data[at] ^ 1 << chance.randrange(8)])]) + data[at + 1:]


@pytest.mark.parametrize("seed", SEEDS)
def test_damaged_input_is_refused_or_is_a_value(codec, seed):
    outcomes = set()
    for type, values, chance in samples(codec, seed):
        for value in values:
            text = type.spell(value, Speller(chance, True)).encode()
            for source, data in ("gser", text), ("ber", codec.convert(text, "der")):
                data = damage(chance, data)
                try:
                    normal = codec.convert(data, "exact", source)
                except Refused as refusal:
                    assert refusal.message and refusal.position <= len(data)
                    outcomes.add((source, False))
                else:
                    assert codec.convert(normal, "exact", "strict") == normal
                    outcomes.add((source, True))
    assert len(outcomes) == 4
