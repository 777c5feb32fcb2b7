"""The articles of 第300-407条 that no rule cites, and what becomes of each."""

ARTICLES = range(300, 408)

# Kept by what an action does, rather than by a refusal of their own.
CHECKED_BY_ACTIONS = {
    309: "the station file takes only the three basic block systems",
    323: "`issue` fills the ticket from the journal, with its direction and line marks",
    330: "worked as a closed section (`Closure`), with the checklist `no-answer`",
}

_OTHERS = {
    "the driver's and the train crew's duties": "334 337 340 341 343 344 345 346 361 368 376 383 384",
    "defines the limits of sections": "308",
    "left to the railway's own rules": "313 318 332",
    "speed limits and running conditions for drivers and planners": "347 348 349",
    "securing an EMU is the driver's and the mechanic's duty": "307",
    "the maintainer protects works and damage on the ground": "385 386 388 389 390 391 392 393 394 395 396 397 405",
}
NOT_THE_OFFICERS = {int(article): why for why, articles in _OTHERS.items() for article in articles.split()}
