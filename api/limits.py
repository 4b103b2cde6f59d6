"""What the intake accepts. The gateway client reads these too, so nothing here imports Django."""

BATCH_BYTES = 2 * 1024 * 1024  # one request or frame
BATCH_EVENTS = 20_000
EVENT_BYTES = 256 * 1024
DEPTH = 16  # lists and objects inside one another, counting the event
LARGEST_INTEGER = 2**63 - 1
BOOT_LENGTH = 200
CONFIRMED_IDS = 500  # in one confirmation
UNACKNOWLEDGED_BYTES = 16 * 1024 * 1024  # from one socket
FRAME_OVERHEAD = 200  # what a frame counts for beyond its bytes
AT_THE_INTAKE = 512 * 1024  # of those, what may stand in the queue ahead of other gateways
SOCKETS = 100  # for sending, with one token

RATE = 32 * 1024 * 1024  # bytes a second from one token
DEVICE_RATE = 256 * 1024  # for each device, if the token is narrowed to devices
BURST_BYTES = 4 * 1024 * 1024  # may come at once
REJECTION_BYTES = 500  # what a rejected event counts for beyond its bytes

CLOSE_CODE_BASE = 4000  # a socket closes with this plus the HTTP status of the same meaning
