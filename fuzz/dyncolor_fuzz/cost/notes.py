"""What a result of `cost` may have to say."""

from dyncolor_fuzz.model.notes import Reason, Remark


class CostRemark(Remark):
    TEXT = "{text}"


class CostReason(Reason):
    TEXT = "{text}"
