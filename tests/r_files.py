"""R data files written from the description of the format in R Internals, section 1.8, with FLR's classes."""

import bz2
import gzip
import lzma
import struct

import numpy as np

PACKERS = {"plain": bytes, "gzip": gzip.compress, "bzip2": bz2.compress, "xz": lzma.compress}
SYMBOL, PAIR, CHARACTERS, REAL, STRINGS, LIST, RAW, S4, COMPACT, NULL = 1, 2, 9, 14, 16, 19, 24, 25, 238, 254
HAS_ATTRIBUTES, HAS_TAG = 0x200, 0x400


def integers(*values):
    return struct.pack(f">{len(values)}i", *values)


def characters(text):
    content = text if isinstance(text, bytes) else text.encode()
    return integers(CHARACTERS, len(content)) + content


def pairs(members):
    tagged = [integers(PAIR | HAS_TAG, SYMBOL) + characters(name) + value for name, value in members.items()]
    return b"".join(tagged) + integers(NULL)


def r_object(kind, body, attributes=None):
    if not attributes:
        return integers(kind) + body
    return integers(kind | HAS_ATTRIBUTES) + body + pairs(attributes)


def numbers(values, attributes=None):
    flat = np.ravel(np.asarray(values, dtype=float), order="F")
    return r_object(REAL, integers(len(flat)) + flat.astype(">f8").tobytes(), attributes)


def strings(*texts):
    return r_object(STRINGS, integers(len(texts)) + b"".join(map(characters, texts)))


def raw(content):
    return r_object(RAW, integers(len(content)) + content)


def sequence(length):
    """1:length, in the compact form of R 3.5 and later."""
    kind = integers(PAIR, SYMBOL) + characters("compact_intseq") + integers(NULL)
    return integers(COMPACT) + kind + numbers([length, 1, 1]) + integers(NULL)


def named_numbers(values):
    return numbers(list(values.values()), {"names": strings(*values)})


def r_list(members, r_class=None):
    attributes = {"names": strings(*members)}
    if r_class:
        attributes["class"] = strings(r_class)
    return r_object(LIST, integers(len(members)) + b"".join(members.values()), attributes)


def s4(r_class, slots, ancient=False):
    """Before R 2.4, an S4 object was an empty list with attributes."""
    attributes = {**slots, "class": strings(r_class)}
    return r_object(LIST, integers(0), attributes) if ancient else r_object(S4, b"", attributes)


def quant(table, units="NA", first_axis="age", axis="iter", scales=(1,), ancient=False):
    """A table by year and age, repeated along `axis` at each of the `scales`. The earliest had no iterations."""
    labels = {first_axis: table.columns, "year": table.index, "unit": ["unique"], "season": ["all"], "area": ["unique"]}
    if not ancient:
        labels["iter"] = ["1"]
    if len(scales) > 1:
        labels[axis] = range(1, len(scales) + 1)
    dimnames = r_list({name: strings(*map(str, each)) for name, each in labels.items()})
    attributes = {"dim": numbers([len(each) for each in labels.values()]), "dimnames": dimnames}
    values = np.stack([table.to_numpy(float).T * scale for scale in scales], axis=-1)
    return numbers(values, attributes | {"units": strings(units), "class": strings("FLQuant")})


def save(path, objects, packer="gzip"):
    """A workspace from a dict, or an .rds file from one object."""
    versions = b"X\n" + integers(2, 0x30500, 0x20300)
    content = b"RDX2\n" + versions + pairs(objects) if isinstance(objects, dict) else versions + objects
    path.write_bytes(PACKERS[packer](content))
    return path
