import pytest

from tests.support import simulated_excel


@pytest.fixture(params=["Windows", "macOS"])
def excel(request, monkeypatch):
    return simulated_excel.start(monkeypatch, request.param == "Windows")


@pytest.fixture
def windows_excel(monkeypatch):
    return simulated_excel.start(monkeypatch, windows=True)
