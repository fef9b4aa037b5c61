import json
import math

import pytest

from trunkwise_schemas import _codec
from trunkwise_schemas.erlang import ErlangBReply, ErlangBTrunksRequest
from trunkwise_schemas.errors import InternalError, InvalidRequestError, LimitExceededError, MalformedRequestError
from trunkwise_schemas.limits import Limits
from trunkwise_schemas.trunk_group import TrunkGroupCapacityRequest

GOOD = {"offered_erlangs": 20, "target_blocking": 0.01}


def decode(body, schema=ErlangBTrunksRequest):
    return _codec.decode(body if isinstance(body, bytes) else json.dumps(body).encode(), schema, Limits())


def test_a_byte_order_mark_and_a_whole_float_are_accepted():
    assert (
        decode(b'\xef\xbb\xbf{"offered_erlangs": 2e1, "target_blocking": 0.01, "module_size": 30.0}').module_size == 30
    )


@pytest.mark.parametrize(
    ("change", "pointer", "says"),
    [
        ({"target_blocking": 2}, "/target_blocking", "write 0.02"),
        ({"target_blocking": 1}, "/target_blocking", "write 0.01"),
        ({"target_blocking": "1%"}, "/target_blocking", "write 0.01"),
        ({"retry_probability": 99.9}, "/retry_probability", "write 0.999."),
        ({"offered_erlangs": "20"}, "/offered_erlangs", "without quotes"),
        ({"offered_erlangs": "nan"}, "/offered_erlangs", 'is "nan"'),
        ({"offered_erlangs": -1}, "/offered_erlangs", "is -1, but must be a finite number, at least 0"),
        ({"offered_erlangs": None}, "/offered_erlangs", "is null"),
        ({"offered_erlangs": True}, "/offered_erlangs", "is true"),
        ({"module_size": 2.5}, "/module_size", "whole number"),
        ({"module_size": 10**30}, "/module_size", "at most"),
        ({"modul_size": 2}, "/modul_size", 'Did you mean "module_size"?'),
        ({"a/b~\n\x1b": 2}, "/a~1b~0\n\x1b", r'"a/b~\n\u001b" is not a field'),
        ({"x` - at `$.target_blocking": 2}, "/x` - at `$.target_blocking", "is not a field"),
    ],
)
def test_a_bad_field_is_named_with_its_value_and_remedy(change, pointer, says):
    with pytest.raises(InvalidRequestError) as refusal:
        decode(GOOD | change)
    assert (refusal.value.pointer, says in refusal.value.detail) == (pointer, True), refusal.value.detail


@pytest.mark.parametrize(
    ("facility", "pointer", "says"),
    [
        ({"trunks": 3}, "/facility/kind", '"packed", "tree"'),
        ({"kind": "paced"}, "/facility/kind", '"packed", "tree"'),
        ({"kind": "packed", "trunks": 3}, "/facility/levels", "is missing"),
        ({"kind": "tree", "root": {"children": [{}, {"count": 0}]}}, "/facility/root/children/1/count", "at least 1"),
    ],
)
def test_faults_within_unions_and_lists(facility, pointer, says):
    with pytest.raises(InvalidRequestError) as refusal:
        decode({"facility": facility, "target_unserviceability": 0.01}, TrunkGroupCapacityRequest)
    assert (refusal.value.pointer, says in refusal.value.detail) == (pointer, True), refusal.value.detail


@pytest.mark.parametrize(
    ("body", "error", "says"),
    [
        (b"", MalformedRequestError, "empty"),
        (b'{\n"offered_erlangs": NaN}', MalformedRequestError, "NaN and infinities"),
        (b'{"offered_erlangs": "x", ', MalformedRequestError, "not JSON"),
        ('{"a": 1}'.encode("utf-16"), MalformedRequestError, "UTF-8"),
        (b'{"\xff": 1}', MalformedRequestError, "UTF-8"),
        (b'{"offered_erlangs": 1e999, "target_blocking": 0.01}', InvalidRequestError, "offered_erlangs"),
        (b'{"offered_erlangs": 1, "target_blocking": 0.01, "offered_erlangs": 2}', InvalidRequestError, "2 times"),
        (b"[]", InvalidRequestError, "must be an object"),
        (b"[" * 100_000, LimitExceededError, "max_tree_depth"),
        (b"[" + b"0," * 4_000_001 + b"0]", LimitExceededError, "max_json_values"),
    ],
    ids=lambda value: repr(value)[:30],
)
def test_bad_bodies(body, error, says):
    with pytest.raises(error, match=says):
        decode(body)


@pytest.mark.parametrize("value", [math.nan, -math.nan, math.inf, -math.inf])
def test_a_reply_never_hides_a_nan_as_null(value):
    with pytest.raises(InternalError, match="occupancy"):
        _codec.require_finite(ErlangBReply(blocking=0, carried_erlangs=0, lost_erlangs=0, occupancy=value))
