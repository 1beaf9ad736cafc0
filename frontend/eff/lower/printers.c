// printers.c: values carry no types, so the code that prints one is generated from its type.
// Each declared type has a function of its parameters' printers and a value.
#include "frontend/eff/lower/printers.h"

#include "frontend/eff/lower/tuples.h"

// A type of more parts is printed by a function, which all its occurrences in a larger one share.
enum { MOST_INLINE_PARTS = 32 };

static IrValue *show(Lowering *l, Type *type, IrValue *value);

static IrValue *append(Lowering *l, IrValue *left, IrValue *right) {
    return ir_primitive(&l->b, PRIM_STRING_APPEND, (IrValue *[]){left, right});
}

static IrValue *printer_of(Lowering *l, Type *type) {
    if (solved(type)->printer) return solved(type)->printer;
    IrBlock *printer = ir_function(&l->b, symbol_of(l->symbols, "show"), 1);
    IrPlace outside = ir_begin(&l->b, printer);
    ir_return(&l->b, show(l, type, printer->params[0]));
    ir_move(&l->b, outside);
    return printer->self;
}

// Defines a printer for each large type in or among `types`, and lists those in `shared`.
static void share_printers(Lowering *l, Types types, Types *shared) {
    vec_each (listed, &types) {
        Type *type = solved(listed);
        bool is_opaque = type->kind == TYPE_FUNCTION || type->kind == TYPE_HANDLER;
        if (type->printer || is_opaque || type->parts <= MOST_INLINE_PARTS) continue;
        share_printers(l, type->arguments, shared);
        type->printer = printer_of(l, type);
        vec_push(l->arena, shared, type);
    }
}

static IrValue *printers_of(Lowering *l, Types types) {
    IrValue **printers = arena_array(l->arena, IrValue *, types.count);
    vec_each (type, &types) printers[type_index] = printer_of(l, type);
    return eff_tuple(l, printers, types.count);
}

IrValue *eff_printers(Lowering *l, Types types) {
    Types shared = {0};
    share_printers(l, types, &shared);
    IrValue *printers = printers_of(l, types);
    eff_forget_printers(shared);
    return printers;
}

void eff_receive_printers(Lowering *l, Types variables, IrValue *printers) {
    vec_each (variable, &variables)
        variable->printer = eff_component(l, printers, variables.count, variable_index);
}

void eff_forget_printers(Types types) {
    vec_each (type, &types) type->printer = NULL;
}

static IrValue *show_components(Lowering *l, Types types, IrValue *object,
                                const IrConstructor *layout) {
    Types shared = {0};
    share_printers(l, types, &shared);
    IrValue *text = text_value(l, "(");
    vec_each (type, &types) {
        if (type_index > 0) text = append(l, text, text_value(l, ", "));
        text = append(l, text, show(l, type, ir_field(&l->b, object, layout, type_index)));
    }
    eff_forget_printers(shared);
    return append(l, text, text_value(l, ")"));
}

static IrValue *show_named(Lowering *l, Type *type, IrValue *value) {
    if (is_built_in(type, BUILT_IN_INT)) return ir_primitive(&l->b, PRIM_STRING_OF_INT, &value);
    if (is_built_in(type, BUILT_IN_FLOAT)) return call_library(l, "_show_float", value);
    if (is_built_in(type, BUILT_IN_STRING)) return call_library(l, "_show_string", value);
    if (is_built_in(type, BUILT_IN_EMPTY)) return text_value(l, "");
    if (is_built_in(type, BUILT_IN_LIST)) {
        IrValue *arguments[] = {printer_of(l, type->arguments.items[0]), value};
        return ir_call(&l->b, library_function(l, "_show_list"), arguments, 2);
    }
    IrValue *arguments[] = {printers_of(l, type->arguments), value};
    return ir_call(&l->b, type->declaration->printer, arguments, 2);
}

static IrValue *show(Lowering *l, Type *type, IrValue *value) {
    type = solved(type);
    if (type->printer) return ir_call(&l->b, type->printer, &value, 1);
    switch (type->kind) {
    case TYPE_FUNCTION: return text_value(l, "<fun>");
    case TYPE_HANDLER: return text_value(l, "<handler>");
    case TYPE_NAMED: return show_named(l, type, value);
    case TYPE_TUPLE:
        return show_components(l, type->arguments, value,
                               eff_tuple_constructor(l->symbols, type->arguments.count));
    case TYPE_VARIABLE: break;
    }
    // A variable without a printer is one that nothing constrains, so no value has that type.
    return text_value(l, "");
}

IrValue *eff_show(Lowering *l, Type *type, IrValue *value) {
    Types shared = {0};
    share_printers(l, (Types){&type, 1, 1}, &shared);
    IrValue *text = show(l, type, value);
    eff_forget_printers(shared);
    return text;
}

IrValue *eff_show_after(Lowering *l, const char *prefix, Type *type, IrValue *value) {
    return append(l, text_value(l, prefix), eff_show(l, type, value));
}

static void print_record(Lowering *l, const TypeDeclaration *record, IrValue *value) {
    IrValue *text = text_value(l, "{");
    vec_each (field, &record->members) {
        const char *label =
            arena_printf(l->arena, "%s%s = ", field_index ? "; " : "", field->name.symbol->text);
        IrValue *content = ir_field(&l->b, value, record->family.constructors, field_index);
        text = append(l, append(l, text, text_value(l, label)), eff_show(l, field->type, content));
    }
    ir_return(&l->b, append(l, text, text_value(l, "}")));
}

static IrValue *show_constructor(Lowering *l, const Member *member, IrValue *value) {
    const IrConstructor *layout = &member->owner->family.constructors[member->index];
    if (!member->type) return ir_string(l->b.program, layout->name);
    IrValue *argument = is_flattened(member)
                            ? show_components(l, member->type->arguments, value, layout)
                            : eff_show(l, member->type, ir_field(&l->b, value, layout, 0));
    return append(l, text_value(l, arena_printf(l->arena, "%s ", layout->name->text)), argument);
}

static void print_variant(Lowering *l, const TypeDeclaration *variant, IrValue *value) {
    IrInstr *choice =
        variant->members.count > 1 ? ir_switch(&l->b, value, variant->members.count) : NULL;
    vec_each (member, &variant->members) {
        const IrConstructor *layout = &variant->family.constructors[member_index];
        if (choice) ir_begin(&l->b, ir_constructor_arm(&l->b, choice, member_index, layout));
        ir_return(&l->b, show_constructor(l, member, value));
    }
}

void eff_define_printers(Lowering *l, TypeDeclarations group) {
    TypeDeclarations printed = {0};
    vec_each (declaration, &group)
        if (declaration->members.count > 0) vec_push(l->arena, &printed, declaration);
    if (printed.count == 0) return;
    IrInstr *functions = ir_function_group(at(l, printed.items[0]->name.span), printed.count);
    IrPlace after = l->b.place;
    vec_each (type, &printed) {
        const char *name = arena_printf(l->arena, "show_%s", type->name.symbol->text);
        type->printer =
            ir_group_function(&l->b, functions, type_index, symbol_of(l->symbols, name), 2)->self;
    }
    vec_each (type, &printed) {
        IrBlock *printer = functions->blocks[type_index];
        ir_begin(&l->b, printer);
        eff_receive_printers(l, type->parameters, printer->params[0]);
        (type->kind == DECLARED_RECORD ? print_record : print_variant)(l, type, printer->params[1]);
        eff_forget_printers(type->parameters);
    }
    ir_move(&l->b, after);
}
