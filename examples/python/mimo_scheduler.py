"""A client for mimo-scheduler. It needs only NumPy; copy this file into your project."""

from __future__ import annotations

import base64
import http.client
import json
from pathlib import Path
from typing import Any
from urllib.parse import urlencode, urlsplit

import numpy as np

TENSOR_FIELDS = ("channel", "channels", "symbols")
WIRE_TYPES = {"complex64": "<c8", "complex128": "<c16"}


class SchedulerError(Exception):
    """A problem reply. Test `code`; `errors` points at the fields at fault."""

    def __init__(self, status: int, code: str, detail: str, errors: list[dict[str, str]]) -> None:
        super().__init__(status, code, detail, errors)
        self.status, self.code, self.detail, self.errors = status, code, detail, errors

    def __str__(self) -> str:
        return f"{self.code}: {self.detail}"


class Scheduler:
    """One kept-alive connection to the service. Give each thread its own."""

    def __init__(self, url: str = "http://127.0.0.1:8080", api_key: str | None = None, timeout: float = 90) -> None:
        parts = urlsplit(url)
        if parts.scheme not in ("http", "https"):
            raise ValueError(f"url is {url!r}; start it with http:// or https://")
        kind = http.client.HTTPSConnection if parts.scheme == "https" else http.client.HTTPConnection
        self._connection = kind(parts.netloc, timeout=timeout)
        self._prefix = parts.path.rstrip("/")
        self._headers = {"Accept": "application/json"}
        if api_key:
            self._headers["Authorization"] = f"Bearer {api_key}"

    def post(self, route: str, /, **fields: Any) -> dict[str, Any]:
        """Calls a route, such as "stlc/users/inc-us". Tensors go in and come back as NumPy arrays.

        A Path as `channel` or `channels` sends that file. A field that is None is left out.
        """
        path = f"{self._prefix}/v1/{route.lstrip('/').removeprefix('v1/')}"
        file_field = next((name for name in ("channel", "channels") if isinstance(fields.get(name), Path)), None)
        if file_field is None:
            status, body = self._exchange(path, json.dumps(_encode(fields)).encode(), "application/json")
        else:
            content = fields.pop(file_field).read_bytes()
            fields["precoderFormat"] = fields.get("precoderFormat") or "complex128"
            query = urlencode(_encode(fields), doseq=True)
            status, body = self._exchange(f"{path}?{query}", content, "application/octet-stream")
        if status != 200:
            raise _error_from(status, body)
        return json.loads(body, object_hook=_decode)

    def close(self) -> None:
        self._connection.close()

    def __enter__(self) -> Scheduler:
        return self

    def __exit__(self, *_: object) -> None:
        self.close()

    def _exchange(self, path: str, body: bytes, content_type: str) -> tuple[int, bytes]:
        was_open = self._connection.sock is not None
        try:
            self._connection.request("POST", path, body, {**self._headers, "Content-Type": content_type})
            reply = self._connection.getresponse()
            return reply.status, reply.read()
        except BaseException as error:
            # After a timeout or Ctrl-C, the late reply must not be taken for the next call's.
            self.close()
            # The other end closes idle connections. The service keeps no state, so sending again is safe.
            if was_open and isinstance(error, ConnectionError):
                return self._exchange(path, body, content_type)
            raise


def _pack(tensor: Any) -> dict[str, Any]:
    array = np.asarray(tensor)
    dtype = "complex64" if array.dtype.type in (np.complex64, np.float32) else "complex128"
    data = array.astype(WIRE_TYPES[dtype], copy=False).tobytes(order="C")
    return {"shape": array.shape, "dtype": dtype, "data": base64.b64encode(data).decode()}


def _encode(value: Any, name: str = "") -> Any:
    if isinstance(value, dict):
        return {key: _encode(item, key) for key, item in value.items() if item is not None}
    if name in TENSOR_FIELDS:
        return _pack(value)
    if isinstance(value, (list, tuple, range)):
        return [_encode(item) for item in value]
    return value.tolist() if isinstance(value, (np.ndarray, np.generic)) else value


def _decode(value: dict[str, Any]) -> Any:
    if "dtype" in value and "data" in value:
        data = bytearray(base64.b64decode(value["data"]))
        return np.frombuffer(data, WIRE_TYPES[value["dtype"]]).reshape(value["shape"])
    if "re" in value and "im" in value:
        return np.array(value["re"]) + 1j * np.array(value["im"])
    return value


def _error_from(status: int, body: bytes) -> SchedulerError:
    try:
        problem = json.loads(body)
        return SchedulerError(status, problem["code"], problem["detail"], problem.get("errors", []))
    except (ValueError, KeyError, TypeError):
        return SchedulerError(status, "http_error", f"HTTP {status}: {body[:200].decode(errors='replace')}", [])
