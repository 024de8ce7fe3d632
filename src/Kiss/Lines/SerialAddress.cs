namespace DxNode.Kiss.Lines;

/// <summary>
/// A serial device or pseudo-terminal on Linux, or a COM port on Windows, run at 8N1. XON/XOFF is always off, since KISS is
/// binary.
/// </summary>
public sealed record SerialAddress(string Path, int Baud = 9600, bool RtsCts = false) : ILineAddress
{
    // Opening a Bluetooth serial device can block for seconds.
    public Task<ILine> OpenAsync(CancellationToken cancellation) =>
        Task.Run<ILine>(() => OperatingSystem.IsWindows() ? WindowsSerialLine.Open(this) : SerialLine.Open(this), cancellation);

    public override string ToString() => Path;
}
