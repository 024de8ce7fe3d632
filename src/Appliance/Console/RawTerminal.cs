using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;

namespace DxNode.Appliance.Console;

/// <summary>
/// Has the terminal pass each key on, unechoed, until disposed of. The layout and the constants of termios(3) are the
/// same on x64 and arm64.
/// </summary>
internal sealed partial class RawTerminal : IDisposable
{
    private const uint Canonical = 0x2;
    private const uint Echo = 0x8;
    private const uint Extended = 0x8000;
    private const int QuitKey = 1;
    private const int Time = 5;
    private const int Minimum = 6;
    private const int SuspendKey = 10;
    private const nuint GetWindowSize = 0x5413;

    private readonly Termios before;

    public RawTerminal()
    {
        _ = GetAttributes(0, out before);

        // Ctrl-C stays a signal, so that it works when the node does not answer.
        var raw = before with { LocalModes = before.LocalModes & ~(Canonical | Echo | Extended) };
        (raw.Keys[QuitKey], raw.Keys[SuspendKey], raw.Keys[Time], raw.Keys[Minimum]) = (0, 0, 0, 1);
        _ = SetAttributes(0, 0, raw);
    }

    /// <summary>Whether there is a person at a screen that takes escape sequences.</summary>
    public static bool IsAvailable =>
        IsTerminal(0) == 1 && IsTerminal(1) == 1 && Environment.GetEnvironmentVariable("TERM") is not "dumb";

    /// <summary>Zeros where the terminal does not know its size.</summary>
    public static (int Rows, int Columns) Size
    {
        get
        {
            Span<ushort> size = [0, 0, 0, 0];
            _ = Control(1, GetWindowSize, size);
            return (size[0], size[1]);
        }
    }

    public void Dispose() => _ = SetAttributes(0, 0, before);

    [LibraryImport("libc", EntryPoint = "isatty")]
    private static partial int IsTerminal(int descriptor);

    [LibraryImport("libc", EntryPoint = "tcgetattr")]
    private static partial int GetAttributes(int descriptor, out Termios attributes);

    [LibraryImport("libc", EntryPoint = "tcsetattr")]
    private static partial int SetAttributes(int descriptor, int when, in Termios attributes);

    [LibraryImport("libc", EntryPoint = "ioctl")]
    private static partial int Control(int descriptor, nuint request, Span<ushort> size);

    [StructLayout(LayoutKind.Explicit, Size = 60)]
    private struct Termios
    {
        [FieldOffset(12)]
        public uint LocalModes;

        [FieldOffset(17)]
        public ControlKeys Keys;
    }

    [InlineArray(32)]
    private struct ControlKeys
    {
        private byte first;
    }
}
