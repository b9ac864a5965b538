"""The headings that people use, without case, spaces or punctuation."""

from __future__ import annotations

import re


def _words(text: str) -> tuple[str, ...]:
    return tuple(text.split())


# For each role, its headings from the most to the least telling.
ROLES = {
    "job": _words(
        "job jobid id jobname name task taskid taskname transfer transferid flow flowid activity "
        "meeting exam operation file op examination lesson lecture session talk course module "
        "event appointment interview surgery experiment test subject class title topic workorder "
        "order exams courses modules meetings sessions"
    ),
    "source": _words(
        "source src from sender origin sourcehost sourcenode fromhost fromnode node1 srchost "
        "srcnode srcip sourceip ingress"
    ),
    "target": _words(
        "target dst dest destination to receiver sink tgt targethost targetnode destinationhost "
        "tohost tonode node2 dsthost dstnode dstip destinationip egress"
    ),
    "duration": _words(
        "duration demand length processingtime runtime transfertime dur time slots seconds minutes "
        "mins hours days size proctime ptime processtime executiontime servicetime bursttime "
        "timeneeded timerequired secs hrs weeks milliseconds pj"
    ),
    "weight": _words("weight weights importance priority wj"),
    "bundle": _words("bundle bundles bundleid coflow group batch project"),
    "bundleweight": _words("bundleweight coflowweight groupweight batchweight projectweight"),
    "concurrency": _words(
        "concurrency bundleconcurrency maxconcurrency maxconcurrent maxparallel parallelism"
    ),
    "release": _words(
        "release earlieststart earliest notbefore startafter startnoearlierthan availablefrom "
        "readyat readyfrom ready released arrival arrives windowstart windowopen earliestbegin rj"
    ),
    "deadline": _words(
        "deadline due dueby dueat dueon latestfinish latestend finishby endby doneby mustfinishby "
        "mustendby completeby finishbefore finishnolaterthan availableuntil availableto neededby "
        "windowend windowclose latest notafter dj"
    ),
    "lateststart": _words("lateststart startby startbefore startnolaterthan latestbegin"),
    "allowed": _words(
        "allowed allowedcolors allowedcolours allowedslots allowedtimes allowedhours "
        "allowedperiods availableslots availability available timewindow timewindows window windows"
    ),
    "date": _words("date day"),
    "unit": _words("unit units durationunit timeunit"),
    "conflicts": _words("conflicts conflictswith clashes clasheswith incompatiblewith"),
}
# For each kind of resource, its headings; each may also end in "s". "" is any kind.
KINDS = {
    "": _words("resource need require use"),
    "room": _words("room classroom meetingroom hall venue lab theatre theater studio"),
    "machine": _words("machine workcenter workcentre workstation station processor server"),
    "equipment": _words("equipment instrument device"),
    "tool": _words("tool"),
    "vehicle": _words("vehicle truck"),
    "person": _words(
        "people person attendee participant invitee guest member organizer organiser chair "
        "speaker presenter who"
    ),
    "staff": _words("staff personnel employee worker operator technician assignee assignedto crew"),
    "teacher": _words("teacher instructor lecturer professor tutor"),
    "examiner": _words("examiner invigilator proctor supervisor interviewer"),
    "doctor": _words("doctor surgeon"),
    "nurse": _words("nurse"),
    "driver": _words("driver"),
    "student": _words("student pupil candidate enrolled studentgroup cohort"),
}
PERSONS = _words("person staff teacher examiner doctor nurse driver student")
# These are resources only in a table that has no others.
LAST_RESORT = _words("location owner host team")
# A row with one of these and a job is an enrolment.
ENROLLED = _words("student pupil candidate attendee participant invitee member person")
# These have one meaning in any table. The other names of jobs and resources are mere labels in
# a table of transfers, as are the other names of hosts in a table of resources.
UNMISTAKABLE = frozenset(
    ROLES["job"][: ROLES["job"].index("file") + 1]
    + ROLES["source"][: ROLES["source"].index("node1") + 1]
    + ROLES["target"][: ROLES["target"].index("node2") + 1]
    + _words("resources resource needs requires uses machines machine rooms room people")
    + _words("attendees participants staff equipment")
)
# Numbers under these are no durations.
LABELS = re.compile(
    r"(unnamed\d*|index|no|nr|row|key|year|month|week|type|label|timestamp|seats|capacity|floor|grade"
    r"|mark|score|credits|semester|term|age"
    r"|enrol+ments?|headcount|(no|num|number|n)(of)?(students|attendees|participants|people))|"
    r".*(id|code|count)"
)
# What a column may state that no instance can.
UNSUPPORTED = {
    "an order between jobs": re.compile(
        r".*(predecess|preced|successor|depend(s|enc|ent)|prereq|blockedby|mustfollow).*"
        r"|preds?|succ|deps|(runs?|comes?|mustbe|do)?(after|before)(job|task)?s?|follows|blocks"
        r"|waitsfor|(op|operation|routing)?(seq|sequence|step)(no|nr|number|id)?"
        r"|(op|operation)(order|index)"
    ),
    "a time between jobs": re.compile(
        r".*(setup|changeover|cleanup|teardown|turnaround).*|(min)?(lag|gap|buffer|travel)(time)?"
    ),
    "a choice of resources": re.compile(
        r"(eligible|alternat|possible|candidate|allowed|compatible).*(machine|room|resource).*"
        r"|(machine|room|resource)(options|choices|alternatives)|alternatives"
    ),
    "a resource that several jobs can use at once": re.compile(r"(machine|resource)capacity"),
    "for single jobs whether they may be interrupted": re.compile(
        r"(non)?(preempt(ive|ible|able|ion)|interruptible|splittable)"
    ),
    "a time at which a job cannot run": re.compile(
        r"(unavailab|notavailab|blackout|forbidden).*|closed(hours|times|slots)"
    ),
    "jobs that must run together": re.compile(r"sametimeas|simultaneous(with)?|togetherwith"),
}
# A time of the job, without saying whether it is a limit or comes from an earlier plan.
DOUBTFUL_TIMES = {
    "release": re.compile(
        r"(fixed|planned|scheduled)?(start|begin)s?(time|date|at|datetime|slot)?"
        r"|fixed(time|slot|at)?|(time)?slot|earliest.+"
    ),
    "deadline": re.compile(
        r"(planned|scheduled)?(end|finish|finishe)s?(time|date|at|datetime)?|until"
        r"|.*(deadline|duedate|duetime).*|latest(finish|end|compl).+"
    ),
}
UNIT_NAMES = {
    name: unit
    for unit, names in {
        "weeks": "w wk wks week weeks",
        "days": "d day days",
        "h": "h hr hrs hour hours std",
        "min": "m min mins minute minutes",
        "s": "s sec secs second seconds",
        "ms": "ms msec millisecond milliseconds",
        "µs": "µs μs us microseconds",
    }.items()
    for name in names.split()
}
