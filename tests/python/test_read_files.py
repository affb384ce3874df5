"""Encodings, archives, and the files that other tools write."""

import bz2
import gzip
import io
import lzma
import pickle
from functools import partial
from types import SimpleNamespace

import dikin
import highspy
import pytest
from file_samples import LP, MPS, SAMPLE, assert_same, edited, inf, read_text

both_formats = pytest.mark.parametrize("text", [MPS, LP], ids=["mps", "lp"])
each_archive = pytest.mark.parametrize("module", [gzip, bz2, lzma], ids=["gz", "bz2", "xz"])


@both_formats
@pytest.mark.parametrize("ending", ["\n", "\r\n", "\r"])
@pytest.mark.parametrize(
    "encoding", ["utf-8", "utf-8-sig", "latin-1", "utf-16", "utf-16-le", "utf-16-be", "utf-32"]
)
def test_encodings_and_line_ends(tmp_path, text, encoding, ending):
    problem = read_text(
        tmp_path, (edited(text, "wood", "bûch") + "\x1a").replace("\n", ending).encode(encoding)
    )
    assert_same(problem, SAMPLE, names=False)
    assert problem.row_names == ("bûch", "work", "mix")


def test_names_stay_distinct_in_a_mix_of_encodings(tmp_path):
    problem = read_text(tmp_path, b"min \xe9 + 2 \xc3\xa9\nend")
    assert pickle.loads(pickle.dumps(problem)).column_names == ("é", "Ã©")


def test_a_message_shows_a_latin_1_name(tmp_path):
    with pytest.raises(ValueError, match="unknown row 'mïx'"):
        read_text(tmp_path, edited(MPS, "y         mix", "y         mïx").encode("latin-1"))


@both_formats
@each_archive
def test_archives_of_one_member_or_several(tmp_path, text, module):
    data = text.encode("utf-16")
    assert_same(read_text(tmp_path, module.compress(data)), SAMPLE)
    assert_same(read_text(tmp_path, module.compress(data[:1]) + module.compress(data[1:])), SAMPLE)


@each_archive
def test_a_bad_archive_is_refused_even_after_the_last_line(tmp_path, module):
    data = module.compress(MPS.encode())
    with pytest.raises(ValueError, match="cut off"):
        read_text(tmp_path, data[:-3])
    with pytest.raises(ValueError, match="damaged"):
        read_text(tmp_path, data[:-6] + bytes([data[-6] ^ 0xFF]) + data[-5:])


@pytest.mark.parametrize("filler", [b"a", b" ", b"*" * 999 + b"\n"], ids=["word", "blanks", "comments"])
def test_an_archive_without_end_is_refused(tmp_path, filler):
    member = gzip.compress(filler * ((4 << 20) // len(filler)))
    with pytest.raises(ValueError, match="limit"):
        read_text(tmp_path, gzip.compress(b"ROWS\n") + member * 1000)


@pytest.mark.parametrize(
    ("data", "message"),
    [
        (b"", "line 1: the file is empty"),
        (b"\xef\xbb\xbf\n \n", "the file is empty"),
        (b"a,b\n1,2\n", "line 1: expected NAME or ROWS .* found 'a,b'"),
        (b"PK\x03\x04rest", "zip archive"),
        (b"ROWS\n N a\n\0\0\0", "line 3: found a zero byte"),
        (LP.encode("utf-16")[:-1], "line 10: the UTF-16 text is damaged"),
    ],
)
def test_what_is_no_model(tmp_path, data, message):
    with pytest.raises(ValueError, match=message):
        read_text(tmp_path, data)


def test_the_name_does_not_decide_the_format(tmp_path):
    (tmp_path / "a.MPS.GZ").write_text(LP)
    assert_same(dikin.read(str(tmp_path / "a.MPS.GZ")), SAMPLE)


def test_bad_arguments(tmp_path):
    with pytest.raises(FileNotFoundError, match="missing"):
        dikin.read(tmp_path / "missing.mps")
    with pytest.raises(TypeError, match="path is a int"):
        dikin.read(0)


def written_by_highs(path):
    highs = highspy.Highs()
    highs.silent()
    x, y, z = (
        highs.addVariable(0, 4, name="x"),
        highs.addVariable(-inf, 3, name="y"),
        highs.addBinary(name="z"),
    )
    highs.addConstr(1 <= x + y <= 5, name="both")
    highs.addConstr(x + 2 * z <= 5, name="most")
    highs.setObjective(3 * x + y + 4 * z, highspy.ObjSense.kMaximize)
    highs.writeModel(str(path))


def written_by_pulp(path):
    pulp = pytest.importorskip("pulp")
    model = pulp.LpProblem("model", pulp.LpMaximize)
    add = getattr(model, "add_variable", pulp.LpVariable)
    x, y, z = add("x", 0, 4), add("y", None, 3), add("z", cat="Binary")
    model += 3 * x + y + 4 * z
    for constraint in (x + y >= 1, x + y <= 5, x + 2 * z <= 5):
        model += constraint
    (model.writeLP if path.suffix == ".lp" else model.writeMPS)(str(path))


def written_by_pyomo(path):
    pyo = pytest.importorskip("pyomo.environ")
    m = pyo.ConcreteModel()
    m.x, m.y, m.z = (
        pyo.Var(bounds=(0, 4)),
        pyo.Var([("a b", -1)], bounds=(None, 3)),
        pyo.Var(within=pyo.Binary),
    )
    m.gain = pyo.Objective(expr=3 * m.x + m.y["a b", -1] + 4 * m.z, sense=pyo.maximize)
    m.both = pyo.Constraint(expr=(1, m.x + m.y["a b", -1], 5))
    m.most = pyo.Constraint(expr=m.x + 2 * m.z <= 5)
    m.write(str(path), io_options={"symbolic_solver_labels": True})


@pytest.mark.filterwarnings("error::UserWarning")
@pytest.mark.parametrize("name", ["model.lp", "model.mps"])
@pytest.mark.parametrize("write", [written_by_highs, written_by_pulp, written_by_pyomo])
def test_files_from_other_tools(tmp_path, write, name):
    write(tmp_path / name)
    problem = dikin.read(tmp_path / name, relax=True)
    assert (problem.maximize, problem.c.tolist()) == (True, [3, 1, 4])
    assert (problem.lower.tolist(), problem.upper.tolist()) == ([0, -inf, 0], [4, 3, 1])
    rows = list(
        zip(map(tuple, problem.A.toarray().tolist()), problem.row_lower, problem.row_upper, strict=True)
    )
    assert {(row, lower) for row, lower, _ in rows if lower > -inf} == {((1, 1, 0), 1)}
    assert {(row, upper) for row, _, upper in rows if upper < inf} == {((1, 1, 0), 5), ((1, 0, 2), 5)}


OPENERS = {
    "binary": (bytes, lambda path: path.open("rb")),
    "unbuffered": (gzip.compress, lambda path: path.open("rb", buffering=0)),
    "text": (bytes, lambda path: path.open(encoding="utf-8")),
    "text with a mark": (lambda data: b"\xef\xbb\xbf" + data, lambda path: path.open(encoding="utf-8")),
    "text in UTF-16": (
        lambda data: data.decode().encode("utf-16"),
        lambda path: path.open(encoding="utf-16"),
    ),
    "an archive as text": (gzip.compress, lambda path: path.open(encoding="utf-8")),
    "gzip's binary": (gzip.compress, gzip.open),
    "gzip's text": (gzip.compress, partial(gzip.open, mode="rt", encoding="utf-8")),
    "bytes in memory": (lzma.compress, lambda path: io.BytesIO(path.read_bytes())),
    "text in memory": (bytes, lambda path: io.StringIO(path.read_text(encoding="utf-8"))),
}


@pytest.mark.parametrize("kind", OPENERS)
def test_an_open_file(tmp_path, kind):
    pack, opener = OPENERS[kind]
    (tmp_path / "a").write_bytes(pack(LP.replace("y", "ÿ").encode()))
    with opener(tmp_path / "a") as file:
        assert_same(dikin.read(file), SAMPLE.replace(column_names=["x", "ÿ", "z"]))
        assert not file.closed


def test_a_stream_that_gives_a_byte_at_a_time():
    whole = io.BytesIO(gzip.compress(MPS.encode()))
    assert_same(dikin.read(SimpleNamespace(read=lambda _: whole.read(1))), SAMPLE)


def test_faults_of_an_open_file(tmp_path):
    with pytest.raises(ValueError, match="the open file: line 2: "):
        dikin.read(io.StringIO("min x\nst x >= * y\nend"))
    (tmp_path / "a.lp").write_bytes(LP.replace("y", "ÿ").encode("latin-1"))
    with (
        (tmp_path / "a.lp").open(encoding="utf-8") as file,
        pytest.raises(ValueError, match=r"a\.lp: .*'rb'"),
    ):
        dikin.read(file)
    with pytest.raises(ValueError, match=r"a\.lp: .*closed"):
        dikin.read(file)
    (written := io.StringIO()).write(LP)
    with pytest.raises(ValueError, match=r"at its end.*seek\(0\)"):
        dikin.read(written)


def test_the_source_may_be_called_path(tmp_path):
    SAMPLE.write(tmp_path / "a.lp")
    assert_same(dikin.read(path=tmp_path / "a.lp"), dikin.read(source=tmp_path / "a.lp"))
    with pytest.raises(TypeError, match="only one"):
        dikin.read("a", path="b")
