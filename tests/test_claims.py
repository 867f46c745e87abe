"""A claim is silent if it holds. If not, it tells a reader and stops a test."""

import pytest

import ordinal_geometry as og


@pytest.fixture
def reader(monkeypatch):
    monkeypatch.delenv("ORDINAL_GEOMETRY_STRICT")


def test_a_true_claim_says_nothing(reader, capsys):
    with og.claim("two and two make four"):
        assert 2 + 2 == 4
    assert capsys.readouterr() == ("", "")


@pytest.mark.parametrize("fault", [AssertionError, KeyError, IndexError])
def test_a_reader_is_told_the_sentence_in_one_line(reader, capsys, fault):
    with og.claim("the peak is at 19"):
        raise fault
    out, err = capsys.readouterr()
    assert "“the peak is at 19”" in out and out.count("\n") == 1 and err == ""


def test_a_reader_can_still_interrupt(reader):
    with pytest.raises(KeyboardInterrupt), og.claim("the peak is at 19"):
        raise KeyboardInterrupt


def test_under_the_tests_it_is_an_error_that_names_the_sentence():
    with pytest.raises(AssertionError, match="the peak is at 19"), og.claim("the peak is at 19"):
        assert 18 == 19
