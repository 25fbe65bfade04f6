"""The page's answer in words."""

from ... import words
from ...blocks import Answer
from .patient import FINDING, Outlook

SCOPE = (
    "For people of 40 and over in high-risk surveillance who have had a colonoscopy.",
    "It supports clinical guidelines and does not replace them.",
)
NO_INTERVAL = "Assumes no symptoms and no further tests. The published model gives no confidence interval."

_RECENT_MONTHS = 12

METHOD = (
    (
        "The model",
        "It was fitted to people at raised risk of bowel cancer in two Australian surveillance programmes. Risk rises "
        "with age and depends on sex, site and family history. A colonoscopy finding raises it for a year or until the "
        "next colonoscopy, and an adenoma or cancer raises it a little for good. A positive FOBT raises it for three "
        "months. Ages are rounded to the nearest month.",
    ),
    (
        "When the clock starts",
        "As in the paper, risk, thresholds and the longest wait are all counted from today. A growth may also have "
        "arisen since the last colonoscopy, so the page gives the risk counted from then as well.",
    ),
    (
        "How sure it is",
        "The paper gives no covariances for its estimates, so no honest interval can be put on a prediction. It "
        "reports that the model underestimates low risks, and risks over less than a year.",
    ),
    (
        "Privacy",
        "A patient's details stay in the app's memory for this visit. They never enter the page's address. A figure "
        "that you download does describe the patient.",
    ),
)


def answer(outlook: Outlook) -> Answer:
    prediction, risk = outlook.prediction, words.percent(outlook.prediction.risk)
    sentence = f"This patient's risk of a new {FINDING} {outlook.within} is {risk}."
    detail = timing(outlook)
    if prediction.months_since_colonoscopy:
        detail += (
            f" Counted from the last colonoscopy, {words.duration(prediction.months_since_colonoscopy)} ago, the risk "
            f"is {words.percent(prediction.risk_since_colonoscopy)}."
        )
    return Answer(sentence, risk, detail, (*_long_gap(outlook), *outlook.until_colonoscopy.cautions))


def timing(outlook: Outlook) -> str:
    plan, schedule = outlook.plan, outlook.schedule
    fobt, colonoscopy = words.given_percent(plan.fobt_risk), words.given_percent(plan.colonoscopy_risk)
    reason = f"risk reaches {colonoscopy}" if schedule.colonoscopy_by_risk else "the longest wait"
    due = f"a colonoscopy in {words.duration(schedule.colonoscopy_month)} ({reason})"
    if schedule.fobt_month is None:
        return f"Your thresholds point to {due}, with no FOBT before it."
    return f"Your thresholds point to an FOBT in {words.duration(schedule.fobt_month)} (risk reaches {fobt}) and {due}."


def _long_gap(outlook: Outlook) -> list[str]:
    """The schedule counts from today, which would otherwise hide that a patient is overdue."""
    since, wait = outlook.prediction.months_since_colonoscopy, round(12 * outlook.plan.longest_wait)
    if since < _RECENT_MONTHS or since + outlook.schedule.colonoscopy_month <= wait:
        return []
    due = "already due" if since >= wait else f"due in {words.duration(wait - since)}"
    return [
        f"These times count from today. If your longest wait of {words.duration(wait)} runs from the last "
        f"colonoscopy, the next is {due}."
    ]
