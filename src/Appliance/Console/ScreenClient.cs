using System.Net.Sockets;
using System.Runtime.InteropServices;
using System.Text;
using DxNode.Appliance.Tty;

namespace DxNode.Appliance.Console;

/// <summary>
/// Joins a terminal to the node's line editor. The editing is done there, where the commands are known, just as it is
/// for a serial console.
/// </summary>
internal static class ScreenClient
{
    public static void Run(NetworkStream node)
    {
        void Send(ReadOnlySpan<byte> bytes) => node.Socket.Send(bytes, SocketFlags.None, out _);

        void SendSize() => Send(Encoding.ASCII.GetBytes(KeyReader.SizeReport(RawTerminal.Size.Rows, RawTerminal.Size.Columns)));

        using var screen = new FileStream(new(1, ownsHandle: false), FileAccess.Write, bufferSize: 0);
        var hasLeft = false;
        void Leave(PosixSignalContext signal)
        {
            signal.Cancel = hasLeft = true;
            node.Socket.Shutdown(SocketShutdown.Both);
        }

        // The runtime's own handling comes first, since it takes note of the terminal's modes.
        using var resized = PosixSignalRegistration.Create(PosixSignal.SIGWINCH, _ => SendSize());
        using var interrupted = PosixSignalRegistration.Create(PosixSignal.SIGINT, Leave);
        using var terminated = PosixSignalRegistration.Create(PosixSignal.SIGTERM, Leave);
        using var raw = new RawTerminal();
        SendSize();
        if (Environment.GetEnvironmentVariable("NO_COLOR") is [_, ..])
        {
            Send(Encoding.ASCII.GetBytes(KeyReader.NoColour));
        }

        new Thread(() => SendKeys(node)) { IsBackground = true }.Start();
        node.CopyTo(screen);
        screen.Write(hasLeft ? "\e[m\r\n"u8 : []);
    }

    private static void SendKeys(NetworkStream node)
    {
        try
        {
            using var keyboard = new FileStream(new(0, ownsHandle: false), FileAccess.Read, bufferSize: 0);
            keyboard.CopyTo(node);
            node.Socket.Shutdown(SocketShutdown.Send);
        }
        catch (Exception fault) when (fault is IOException or SocketException or ObjectDisposedException)
        {
            // The node has hung up, which the reader sees too.
        }
    }
}
