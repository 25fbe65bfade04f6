"""Whom the model refuses, and whom it covers with a caution."""

import pytest

from core import InputError


def normal_at(age):
    return (age, "colonoscopy", "normal")


@pytest.mark.parametrize(
    ("rows", "person", "message"),
    [
        ([], {}, "people who have had a colonoscopy, and this history has none"),
        ([(54, "fobt", "positive")], {}, "this history has none"),
        ([normal_at(39)], {"age": 39.9}, "aged 40 and over, and this person is 39.9.*follow clinical guidelines"),
        ([normal_at(99)], {"age": 101}, "no risk past age 100"),
        ([normal_at(39.9)], {}, "colonoscopy at age 40 or over, and the latest here was at 39.9"),
        ([normal_at(45)], {"age": 65.1}, "20.1 years ago"),
        ([normal_at(54)], {"years": 21}, "years must be from 0 to 20"),
        ([normal_at(54)], {"years": -1}, "years must be from 0 to 20"),
        ([normal_at(54)], {"age": None}, "age must be a number"),
        ([normal_at(54)], {"sex": "m"}, "sex must be one of 'male', 'female', but is 'm'"),
        ([normal_at(54)], {"site": "Perth"}, "site must be one of 'Adelaide', 'Melbourne'"),
        ([normal_at(54)], {"family_history": "R5"}, "family_history must be one of 'R0'"),
    ],
)
def test_refusals_give_the_reason(rows, person, message, predict):
    with pytest.raises(InputError, match=message):
        predict(*rows, **person)


@pytest.mark.parametrize(
    ("rows", "person", "caution"),
    [
        ([normal_at(53), (54, "fobt", "positive")], {}, "positive FOBT has had no colonoscopy since"),
        ([normal_at(39), normal_at(54)], {}, "first colonoscopy was before age 40"),
        ([normal_at(41), normal_at(54)], {"years": 7}, "more than 20 years past the first colonoscopy"),
        ([normal_at(82)], {"age": 83}, "few people over 85"),
        ([normal_at(54)], {"family_history": "R0"}, "may not be at high risk"),
    ],
)
def test_each_caution_appears_alone_when_called_for(rows, person, caution, predict):
    (found,) = predict(*rows, **person).cautions
    assert caution in found


@pytest.mark.parametrize(
    ("rows", "person"),
    [
        ([normal_at(40)], {"age": 40, "years": 20}),
        ([normal_at(40)], {"age": 60, "years": 0}),
        ([normal_at(82)], {"age": 82}),
        ([(53, "fobt", "positive"), normal_at(54)], {}),
        ([(50, "colonoscopy", "adenoma"), normal_at(54)], {"family_history": "R0"}),
    ],
)
def test_histories_just_inside_the_studies_have_no_caution(rows, person, predict):
    assert predict(*rows, **person).cautions == ()
