"""What a campaign's result may have to say."""

from dyncolor_fuzz.model.notes import Reason, Remark


class CampaignRemark(Remark):
    OTHER_ENGINES = "{why}. The other engines ran instead."
    MINIMIZED = "the corpus went from {before:,} to {after}"
    LATE_ROUNDS = "{rounds} did not come back in time"
    LOST_ROUND = "a round was lost with its worker ({error})"


class CampaignReason(Reason):
    NO_ENGINE = "{why}"
    STOPPED_EARLY = "the campaign stopped early: {error}"
    NOT_MINIMIZED = "the corpus was not minimized: {why}"
    NO_WORKER = "the cluster had no worker for the last {seconds:.0f} s"
    NO_UPDATES = "no update was checked: it needs more time, or a worker"
    UNREADABLE_FINDING = "an old finding cannot be read: {error}. Mend or remove it."
