#!/usr/bin/env python3
"""Writes subscribers.csv beside itself: made-up customers, with one row for each of their last few months."""

import math
import random
from pathlib import Path

PLANS = {"basic": 15, "family": 35, "premium": 55}

draw = random.Random(1)
lines = ["customer,month,plan,age,fee,usage_gb,support_calls,cancelled"]
for number in range(1200):
    plan, age = draw.choice(list(PLANS)), draw.randint(18, 85)
    fee, usage, trouble = PLANS[plan] * draw.uniform(0.7, 1.4), draw.lognormvariate(2, 0.9), draw.expovariate(1)
    # The young and the old leave, as do those who use little, and heavy users of the basic plan.
    risk = ((age - 50) / 22) ** 2 + 0.9 * trouble + 2.5 * math.exp(-usage / 3) + 2 * (plan == "basic") * (usage > 12) - 3.8
    cancelled = "yes" if draw.random() < 1 / (1 + math.exp(-2 * risk)) else "no"
    first = draw.randint(1, 9)
    for month in range(first, first + draw.randint(1, 4)):
        used = "" if draw.random() < 0.03 else f"{usage * draw.lognormvariate(0, 0.1):.1f}"
        calls = sum(draw.random() < trouble / (trouble + 4) for _ in range(8))
        lines.append(f"C{number:04},2025-{month:02}-01,{plan},{age},{fee:.2f},{used},{calls},{cancelled}")
Path(__file__).with_name("subscribers.csv").write_text("\n".join(lines) + "\n")
