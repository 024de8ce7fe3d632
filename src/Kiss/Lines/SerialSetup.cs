using System.IO.Ports;

namespace DxNode.Kiss.Lines;

/// <summary>Sets a serial line's speed, framing and control lines, on any system.</summary>
internal static class SerialSetup
{
    public static SerialPort Describe(SerialAddress address) => new(address.Path, address.Baud, Parity.None, 8, StopBits.One)
    {
        Handshake = address.RtsCts ? Handshake.RequestToSend : Handshake.None,
    };

    public static void Open(SerialPort port)
    {
        port.Open();
        try
        {
            // A TNC2 sends nothing until it sees these.
            port.DtrEnable = true;
            if (port.Handshake == Handshake.None)
            {
                port.RtsEnable = true;
            }
        }
        catch (IOException)
        {
            // A pseudo-terminal has no control lines.
        }
    }

    public static IOException Fault(SerialAddress address, Exception error) =>
        new($"It cannot be set up as a serial line at {address.Baud} baud: {error.Message}", error);
}
