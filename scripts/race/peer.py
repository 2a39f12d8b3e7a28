"""Solves the race's designs with CVXOPT, and counts only the time inside the solver.

Like Beam Studio, it takes conjugate-symmetric weights on a mirror-symmetric array, and adds the peaks that pass
their limits until the mask holds to 0.01 dB. It looks for them on a fine grid, which if anything saves it rounds.
"""

import time

import numpy as np
from cvxopt import matrix, solvers
from scipy.ndimage import maximum_filter

solvers.options.update(show_progress=False, abstol=1e-7, reltol=1e-5, feastol=1e-7)
ALLOWANCE = 10 ** (0.01 / 20)


def amplitude(db):
    return 10 ** (db / 20)


class Peer:
    """Isotropic elements in the x-y plane; flat limits on spans, circles and diamonds; one beam or one floor."""

    def __init__(self, design, positions):
        self.design, self.domain, self.seconds = design, design["mask"]["domain"], 0.0
        self.cut = not self.domain.startswith("uv")
        self.positions = np.array(positions)[:, :2] - np.mean(positions, axis=0)[:2]
        self.mirrored = len(positions) % 2 == 0 and np.allclose(self.positions, -self.positions[::-1])
        self.centred = len(positions) % 2 == 1 and np.allclose(self.positions, -self.positions[::-1])
        self.lobe = 1 / np.hypot(*np.ptp(self.positions, axis=0)) if self.cut else 1 / np.ptp(self.positions)

    def rows(self, points):
        """Returns the map from the real unknowns, whose norm is the weights', to F."""
        if self.cut:
            angle = np.radians(points[:, 0])
            points = np.stack([np.sin(angle), 0 * angle] if self.domain == "broadside" else [np.cos(angle), np.sin(angle)], 1)
        phase = 2 * np.pi * points @ self.positions.T
        if self.mirrored or self.centred:
            half = phase[:, : phase.shape[1] // 2]
            return np.hstack([2**0.5 * np.cos(half), -(2**0.5) * np.sin(half), np.ones((len(half), int(self.centred)))])
        return np.hstack([np.exp(1j * phase), 1j * np.exp(1j * phase)])

    def grid(self, per_lobe):
        if self.cut:
            low, high = (-90, 90) if self.domain == "broadside" else (0, 360)
            return np.linspace(low, high, int(np.radians(high - low) / self.lobe * per_lobe))[:, None, None]
        axis = np.linspace(-1, 1, int(2 / self.lobe * per_lobe))
        return np.stack(np.meshgrid(axis, axis), -1)

    def inside(self, region, points):
        if "span" in region:
            low, high = region["span"]
            beyond = abs((points[..., 0] - (low + high) / 2 + 180) % 360 - 180) - (high - low) / 2
        else:
            *centre, radius = region.get("circle") or region["diamond"]
            beyond = np.linalg.norm(points - centre, 2 if "circle" in region else 1, axis=-1) - radius
        visible = np.linalg.norm(points, axis=-1) <= 1 + 1e-9 if self.domain == "uv" else True
        return visible & (beyond >= -1e-9 if region.get("outside") else beyond <= 1e-9)

    def borders(self, region, per_lobe):
        if self.cut:
            return [np.array([[[end]]], float) for end in region["span"]]
        *centre, radius = region.get("circle") or region["diamond"]
        outlines = [(centre, radius, 2 if "circle" in region else 1)] + [([0, 0], 1, 2)] * (self.domain == "uv")
        curves = []
        for centre, radius, norm in outlines:
            turn = np.linspace(0, 2 * np.pi, 4 * int(2 + np.pi * radius / self.lobe * per_lobe / 2), endpoint=False)
            ray = np.stack([np.cos(turn), np.sin(turn)], 1)
            curves.append((centre + radius * ray / np.linalg.norm(ray, norm, axis=1, keepdims=True))[:, None])
        return curves

    def first_samples(self, region):
        per_lobe = 6 if self.cut else 3
        return np.vstack([sheet[self.inside(region, sheet)] for sheet in [self.grid(per_lobe), *self.borders(region, per_lobe)]])

    def peaks(self, region, height, x):
        """Returns the local maxima where height(|F|) passes 1, and the highest."""
        found, worst = [], 0
        for sheet in [self.grid(60 if self.cut else 24), *self.borders(region, 60)]:
            within = self.inside(region, sheet)
            heights, points = np.zeros(within.shape), sheet[within]
            if len(points):
                heights[within] = np.concatenate([height(abs(self.rows(part) @ x)) for part in np.array_split(points, 1 + len(points) // 4000)])
            found.append(sheet[(heights > 1 + 1e-4) & (heights == maximum_filter(heights, 3))])
            worst = max(worst, heights.max())
        return np.vstack(found), worst

    def solve_sampled(self, regions, samples, goal):
        """Minimises t: the objective regions' level, or the weights' norm. Returns the unknowns and t."""
        lines, cones = [], []  # each is (G, h), for Gx + s = h

        def under(rows, constant, share):
            last = np.full((len(rows), 1), -float(share))
            if np.isrealobj(rows):
                lines.extend((np.hstack([sign * rows, last]), np.full(len(rows), constant)) for sign in (1, -1))
                return
            for row in rows:
                cones.append((np.block([[0 * row.real, -share], [row.real, 0], [row.imag, 0]]), np.array([constant, 0, 0])))

        for region, points in zip(regions, samples):
            rows = self.rows(points)
            if region.get("objective"):
                under(rows, 0.0, 1)
            if "upper_db" in region:
                under(rows / amplitude(region["upper_db"]), 1.0, 0)
            if "lower_db" in region:
                lines.append((np.hstack([-rows / amplitude(region["lower_db"]), np.zeros((len(rows), 1))]), -np.ones(len(rows))))
        n = rows.shape[1]
        ball = np.block([[np.zeros(n + 1)], [np.eye(n), np.zeros((n, 1))]])
        if power := self.design.get("limits", {}).get("weight_power"):
            cones.append((ball, np.r_[power**0.5, np.zeros(n)]))
        if goal == "norm":
            cones.append((ball - np.outer(np.eye(n + 1)[0], np.eye(n + 1)[n]), np.zeros(n + 1)))
        equations = {}
        for beam in self.design["mask"].get("beam", []):
            row = self.rows(np.array([np.atleast_1d(beam["at"])], float))[0]
            parts = [row] if np.isrealobj(row) else [row.real, row.imag]
            equations = {"A": matrix(np.hstack([parts, np.zeros((len(parts), 1))])), "b": matrix([1.0, 0.0][: len(parts)])}
        g, h = matrix(np.vstack([g for g, _ in lines + cones])), matrix(np.concatenate([h for _, h in lines + cones]))
        sizes = {"l": sum(len(h) for _, h in lines), "q": [len(h) for _, h in cones], "s": []}
        start = time.perf_counter()
        result = solvers.conelp(matrix(np.eye(n + 1)[n]), g, h, sizes, kktsolver="chol", **equations)
        self.seconds += time.perf_counter() - start
        x = np.array(result["x"])[:, 0]
        return x[:n], x[n]

    def solve_everywhere(self, regions, goal, threshold=None):
        """Returns t. With a threshold, it stops as soon as t is known to lie on one side of it."""
        samples = [self.first_samples(region) for region in regions]
        while True:
            x, t = self.solve_sampled(regions, samples, goal)
            if threshold and t > threshold:
                return t
            worst = 0
            for k, region in enumerate(regions):
                ceiling = (threshold or t) if region.get("objective") else amplitude(region["upper_db"])
                floor = amplitude(region.get("lower_db", -np.inf))
                points, top = self.peaks(region, lambda f: np.maximum(f / ceiling, floor / np.maximum(f, 1e-300)), x)
                samples[k], worst = np.vstack([samples[k], points]), max(worst, top)
            if worst <= ALLOWANCE:
                return t

    def run(self):
        """Returns the design's objective."""
        goal = self.design["goal"]
        if goal["kind"] == "sidelobe":
            return 20 * np.log10(self.solve_everywhere(self.design["mask"]["region"], "level"))
        at, level = self.design["mask"]["beam"][0]["at"], goal["sidelobe_db"]

        def outside(hundredths):
            return {"span": [at - hundredths / 100, at + hundredths / 100], "outside": True}

        low, high = 0, 5000
        while high - low > 1:
            middle = (low + high) // 2
            met = self.solve_everywhere([outside(middle) | {"objective": True}], "level", amplitude(level)) <= amplitude(level)
            low, high = (low, middle) if met else (middle, high)
        self.solve_everywhere([outside(high) | {"upper_db": level + 0.005}], "norm")
        return high / 100
