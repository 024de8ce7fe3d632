namespace DxNode.Ax25.Link;

public enum LinkState
{
    Connecting,
    Connected,
    Disconnecting,
    Disconnected,
}
