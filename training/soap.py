# SPDX-License-Identifier: MIT

"""SOAP (Vyas et al., 2024): Adam, along the principal axes of a matrix's gradients.

Neighbouring taps see nearly the same pixels, which leaves plain Adam crawling along most axes."""

import torch

MOMENTUM, SQUARES_MOMENTUM, AXES_MOMENTUM = 0.95, 0.99, 0.995
STEPS_BETWEEN_AXES = 40


def turn_axes(axes: torch.Tensor, moments: torch.Tensor) -> torch.Tensor:
    """A step of power iteration, which unlike a new decomposition keeps the axes in their order."""
    turned: torch.Tensor = torch.linalg.qr(moments @ axes + 1e-12 * axes)[0]
    return turned


class Soap:
    """For one parameter, whose last two dimensions are the matrix."""

    def __init__(self, parameter: torch.Tensor) -> None:
        *stack, rows, columns = parameter.shape
        self.parameter = parameter
        self.mean = torch.zeros_like(parameter)
        self.squares = torch.zeros_like(parameter)
        self.moments = [torch.zeros(*stack, side, side) for side in (rows, columns)]
        self.axes = [torch.eye(side).expand(*stack, side, side) for side in (rows, columns)]
        self.count = 0

    def step(self, rate: float, decay: float) -> None:
        gradient = self.parameter.grad
        assert gradient is not None
        for moments, side in zip(self.moments, (gradient, gradient.mT)):
            moments.lerp_(side @ side.mT, 1 - AXES_MOMENTUM)
        if self.count < STEPS_BETWEEN_AXES or self.count % STEPS_BETWEEN_AXES == 0:
            self.axes = [turn_axes(*pair) for pair in zip(self.axes, self.moments)]
        self.count += 1

        left, right = self.axes
        self.mean.lerp_(gradient, 1 - MOMENTUM)
        self.squares.lerp_((left.mT @ gradient @ right).square(), 1 - SQUARES_MOMENTUM)
        spread = (self.squares / (1 - SQUARES_MOMENTUM**self.count)).sqrt() + 1e-9
        change = left @ (left.mT @ self.mean @ right / spread).clamp(-3, 3) @ right.mT
        self.parameter.data.mul_(1 - rate * decay).sub_(change, alpha=rate / (1 - MOMENTUM**self.count))
