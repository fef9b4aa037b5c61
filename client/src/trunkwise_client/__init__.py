"""The typed client of the Trunkwise service."""

from trunkwise_client import models as models
from trunkwise_client._errors import ApiError as ApiError
from trunkwise_client._errors import InvalidArgumentError as InvalidArgumentError
from trunkwise_client._errors import TransportError as TransportError
from trunkwise_client._errors import TrunkwiseError as TrunkwiseError
from trunkwise_client._generated.errors import *  # noqa: F403
from trunkwise_client._generated.methods import AsyncClient as AsyncClient
from trunkwise_client._generated.methods import Client as Client
