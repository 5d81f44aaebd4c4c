"""What a campaign's result may have to say."""

from dyncolor_fuzz.model.notes import Reason, Remark


class CampaignRemark(Remark):
    OTHER_ENGINES = "{why}. The other engines ran instead."
    MINIMIZED = "the corpus went from {before:,} to {after}"
    UNSAVED_INPUTS = (
        "a round could not write its inputs to the temporary folder, so new ones were lost and no "
        "old one was dropped. Free some space there, or set TMPDIR."
    )
    LATE_ROUNDS = "{rounds} did not come back in time"
    LOST_ROUND = "a round was lost with its worker ({error})"


class CampaignReason(Reason):
    NO_ENGINE = "{why}"
    STOPPED_EARLY = "the campaign stopped early: {error}"
    NOT_MINIMIZED = "the corpus was not minimized: {why}"
    PARTLY_MINIMIZED = "not every input could be judged, and those that were not have been kept"
    NO_WORKER = "the cluster had no worker for the last {seconds:.0f} s"
    NO_UPDATES = "no update was checked: it needs more time, or a worker"
    UNREADABLE_FINDING = "an old finding cannot be read: {error}. Mend or remove it."
