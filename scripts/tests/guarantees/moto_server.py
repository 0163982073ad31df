"""Runs moto's server, with binary values measured as DynamoDB measures them.

moto 5.1 counts their base64 text, and so refuses an item of 350 KB as being over 400 KB.
Remove this once conda-forge has moto 5.2.1 or later.
"""

import base64

from moto.dynamodb.models.dynamo_type import DynamoType
from moto.server import main

moto_size = DynamoType.size


def size(attribute: DynamoType) -> int:
    if attribute.is_binary() and isinstance(attribute.value, str):
        return len(base64.b64decode(attribute.value))
    return moto_size(attribute)


DynamoType.size = size
main()
