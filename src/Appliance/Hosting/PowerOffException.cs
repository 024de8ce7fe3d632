namespace DxNode.Appliance.Hosting;

/// <summary>The node has stopped cleanly and wants the machine halted, which it has no right to do itself.</summary>
internal sealed class PowerOffException() : Exception("The node asks for the machine to be halted")
{
    /// <summary>The exit status on which systemd/after-stop halts the machine.</summary>
    public const int Status = 79;
}
