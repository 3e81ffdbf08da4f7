from google.protobuf.internal import enum_type_wrapper as _enum_type_wrapper
from google.protobuf import descriptor as _descriptor
from google.protobuf import message as _message
from typing import ClassVar as _ClassVar, Mapping as _Mapping, Optional as _Optional, Union as _Union

DESCRIPTOR: _descriptor.FileDescriptor

class FileKind(int, metaclass=_enum_type_wrapper.EnumTypeWrapper):
    __slots__ = ()
    FILE_KIND_UNSPECIFIED: _ClassVar[FileKind]
    FILE_KIND_SCENARIO: _ClassVar[FileKind]
    FILE_KIND_PLAN: _ClassVar[FileKind]
    FILE_KIND_OFFERS: _ClassVar[FileKind]
    FILE_KIND_UPGRADE_ADVICE: _ClassVar[FileKind]
    FILE_KIND_OUTAGE_RANKING: _ClassVar[FileKind]
    FILE_KIND_REFUTATION: _ClassVar[FileKind]

class FileFormat(int, metaclass=_enum_type_wrapper.EnumTypeWrapper):
    __slots__ = ()
    FILE_FORMAT_UNSPECIFIED: _ClassVar[FileFormat]
    FILE_FORMAT_BINARY: _ClassVar[FileFormat]
    FILE_FORMAT_JSON: _ClassVar[FileFormat]
    FILE_FORMAT_YAML: _ClassVar[FileFormat]
FILE_KIND_UNSPECIFIED: FileKind
FILE_KIND_SCENARIO: FileKind
FILE_KIND_PLAN: FileKind
FILE_KIND_OFFERS: FileKind
FILE_KIND_UPGRADE_ADVICE: FileKind
FILE_KIND_OUTAGE_RANKING: FileKind
FILE_KIND_REFUTATION: FileKind
FILE_FORMAT_UNSPECIFIED: FileFormat
FILE_FORMAT_BINARY: FileFormat
FILE_FORMAT_JSON: FileFormat
FILE_FORMAT_YAML: FileFormat

class File(_message.Message):
    __slots__ = ("name", "content")
    NAME_FIELD_NUMBER: _ClassVar[int]
    CONTENT_FIELD_NUMBER: _ClassVar[int]
    name: str
    content: bytes
    def __init__(self, name: _Optional[str] = ..., content: _Optional[bytes] = ...) -> None: ...

class ConvertRequest(_message.Message):
    __slots__ = ("file", "kind", "format")
    FILE_FIELD_NUMBER: _ClassVar[int]
    KIND_FIELD_NUMBER: _ClassVar[int]
    FORMAT_FIELD_NUMBER: _ClassVar[int]
    file: File
    kind: FileKind
    format: FileFormat
    def __init__(self, file: _Optional[_Union[File, _Mapping]] = ..., kind: _Optional[_Union[FileKind, str]] = ..., format: _Optional[_Union[FileFormat, str]] = ...) -> None: ...

class ConvertResponse(_message.Message):
    __slots__ = ("chunk",)
    CHUNK_FIELD_NUMBER: _ClassVar[int]
    chunk: bytes
    def __init__(self, chunk: _Optional[bytes] = ...) -> None: ...
